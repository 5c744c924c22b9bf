#include "gauge/hmc/hybrid_monte_carlo.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "gauge/colour_matrix.hpp"
#include "gauge/hmc/dense_pseudofermions.hpp"
#include "gauge/hmc/topology.hpp"
#include "gauge/kernels/link_kernels.hpp"
#include "gauge/wilson_loops.hpp"

namespace mdp::internal::hmc {
namespace {

/// The acceptance at which a fourth-order integrator is cheapest is near 0.8, and is flat around that.
constexpr double kTargetAcceptance = 0.82;
constexpr double kMostSteps = 200;
constexpr int kQuenchedSweeps = 10;
constexpr int kSmoothingSteps = 30;

/// At weak coupling all modes but the loops around the torus oscillate faster, as √β.
double trajectory_length(const Action& action) {
  constexpr double kAtStrongCoupling = 2;
  return kAtStrongCoupling /
         std::sqrt(1 + std::max(action.beta.spatial, action.beta.temporal) / (4 * action.group.colours));
}

/// The element of the centre that quarks favour for the loops around an axis, in turns.
double favoured_turns(const Action& action, const Torus& torus, int axis) {
  const bool is_antiperiodic = std::count(action.antiperiodic.begin(), action.antiperiodic.end(), axis) > 0;
  const double of_mu =
      axis == torus.time_axis() ? action.mu_imaginary * torus.extent(axis) / (2 * std::numbers::pi) : 0;
  const double turns = (is_antiperiodic ? 0 : 0.5) - of_mu;
  const int colours = action.group.colours;
  return action.group.special ? std::ceil(turns * colours - 0.5) / colours + 0.0 : turns;
}

}  // namespace

HybridMonteCarlo::HybridMonteCarlo(const Torus& torus, const Action& action, Start start, Stream& stream)
    : torus_(torus),
      group_(action.group),
      stream_(stream),
      block_stream_(stream),
      dynamics_(torus, action),
      links_(torus.volume(), torus.dimensions(), group_.colours, 1),
      proposal_(links_),
      length_(trajectory_length(action)),
      step_(length_ / 6) {
  prepare(action, start);
}

std::size_t HybridMonteCarlo::bytes_per_site(int dimensions, const Action& action) {
  const std::size_t colours = action.group.colours;
  constexpr std::size_t kShufflesOfLink = 40;
  // Four copies of a link, and one in single precision.
  const std::size_t link = 9 * sizeof(double) * colours * colours + sizeof(double) + kShufflesOfLink;
  const std::size_t quark_fields =
      10 + (action.is_dense() ? 2 * DensePseudofermions::kMostFields * action.species().size()
                              : 4 * action.flavours);
  return dimensions * link + quark_fields * colours * sizeof(Complex) / 2 + 3 * sizeof(Site);
}

/// Heatbaths without quarks bring the links near their weight far sooner than trajectories would. Quarks act
/// like a larger β, so a cold start has to allow for them.
void HybridMonteCarlo::prepare(const Action& action, Start start) {
  const double colours = group_.colours;
  const double beta = std::sqrt(action.beta.spatial * action.beta.temporal);
  const auto heat = [&](double coupling, int sweeps) {
    const links::Theory theory(torus_, group_, coupling);
    for (; sweeps > 0; --sweeps) links::kernels_for(group_.colours).heatbath(theory, block_stream_, links_);
  };
  for (int axis = 0; axis < torus_.dimensions(); ++axis)
    turn_loops(torus_, axis, favoured_turns(action, torus_, axis), links_);
  if (start == Start::kHot) heat(0, 3);
  heat(start == Start::kHot ? beta : beta + 0.2 * colours * colours, kQuenchedSweeps);

  // Otherwise a hot start could deconfine in a sector that the quarks make metastable.
  const auto all = shared_geometry<AllSites>(torus_.extents());
  const double turns = favoured_turns(action, torus_, torus_.time_axis()) -
                       std::arg(polyakov_loop(torus_, all->sites, links_)) / (2 * std::numbers::pi);
  turn_loops(torus_, torus_.time_axis(), group_.special ? std::round(turns * colours) / colours : turns,
             links_);
}

bool HybridMonteCarlo::test(double change) {
  const bool is_accepted = stream_.uniform() < std::exp(-change);
  if (is_accepted) std::swap(links_, proposal_);
  return is_accepted;
}

HybridMonteCarlo::Trajectory HybridMonteCarlo::run_trajectory(Phase phase) {
  // A fixed length could be a whole period of some mode, which would then never change.
  const double steps = std::clamp(std::round((0.5 + stream_.uniform()) * length_ / step_), 1.0, kMostSteps);
  const double step = step_ * (0.9 + 0.2 * stream_.uniform());
  const std::uint64_t before = dynamics_.dirac().iterations();
  dynamics_.draw_momenta(block_stream_);
  dynamics_.draw_pseudofermions(links_, block_stream_);
  proposal_ = links_;
  const double change = dynamics_.integrate(proposal_, step, static_cast<int>(steps));
  if (phase == Phase::kThermalizing) {
    const double rate = 1.2 / std::pow(static_cast<double>(++tuned_), 0.6);
    const double chance = change <= 0 ? 1 : std::exp(-change);
    step_ = std::min(step_ * std::exp(rate * (chance - kTargetAcceptance)), length_);
  }
  return {change, test(change), dynamics_.dirac().iterations() - before};
}

bool HybridMonteCarlo::try_twist() {
  dynamics_.draw_pseudofermions(links_, block_stream_);
  proposal_ = links_;
  twist(torus_, group_, stream_, proposal_);
  const double before = dynamics_.action(links_);
  return test(dynamics_.action(proposal_) - before);
}

DiracOperator& HybridMonteCarlo::dirac() {
  dynamics_.set_links(links_);
  return dynamics_.dirac();
}

const MatrixField& HybridMonteCarlo::smoothed_links() {
  dynamics_.set_links(links_);
  for (int i = 0; i < kSmoothingSteps; ++i) dynamics_.smooth();
  dynamics_.get_links(proposal_);
  return proposal_;
}

void HybridMonteCarlo::check() const { require_on_the_group(torus_, group_, links_); }

void HybridMonteCarlo::archive(const Archive& archive) {
  if (archive.has_streams()) archive.array("streams", std::span(block_stream_.state));
  archive.array("links", links_.numbers());
  if (!archive.has_tuning()) return;
  archive.value("step", step_);
  archive.value("tuned", tuned_);
  archive.require(step_ > 0 && std::isfinite(step_), "a step above 0");
}

}  // namespace mdp::internal::hmc
