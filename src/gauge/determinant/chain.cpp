#include "gauge/determinant/chain.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "estimates/diagnostics.hpp"
#include "gauge/couplings.hpp"
#include "gauge/determinant/quark_traces.hpp"
#include "gauge/determinant/sector_changes.hpp"
#include "gauge/site_lists.hpp"
#include "gauge/wilson_loops.hpp"

namespace mdp::internal {
namespace {

constexpr std::array<const char*, 4> kFiguresOfAlgorithm = {"acceptance", "exp_minus_dh", "solver_iterations",
                                                            "step_size"};
constexpr int kTrajectoriesPerTwist = 4;  // one costs two solves, and a trajectory some twenty
constexpr double kUnstableEnergy = 5;

/// One flavour of U(N) does not depend on μ, which a phase of the links absorbs.
bool mu_matters(const Parameters& point) {
  return point.mu != 0 && (point.group.special || point.flavours > 1);
}

hmc::Action action_of(const Parameters& point) {
  return {point.group,    {plaquette_coupling(point, false), plaquette_coupling(point, true)},
          point.mass,     point.gamma,
          point.flavours, point.antiperiodic};
}

class DeterminantChain final : public Chain {
 public:
  DeterminantChain(const Parameters& point, int index, Stream seeded, bool has_colour)
      : Chain(point.lattice, seeded),
        all_(shared_geometry<AllSites>(point.lattice)),
        sampler_(torus(), action_of(point),
                 index % 2 == 1 && may_start_hot(point) ? hmc::HybridMonteCarlo::Start::kHot
                                                        : hmc::HybridMonteCarlo::Start::kCold,
                 stream()),
        traces_(torus().volume(), action_of(point), record()),
        sectors_(torus(), point, record()),
        sign_(record().declare("sign", Weighting::kPlain)),
        plaquette_(record().declare("plaquette", Weighting::kPlain)),
        acceptance_(record().declare("acceptance", Weighting::kPlain)),
        boltzmann_factor_(record().declare("exp_minus_dh", Weighting::kPlain)),
        iterations_(record().declare("solver_iterations", Weighting::kPlain)),
        step_(record().declare("step_size", Weighting::kPlain)),
        trajectories_(record().declare_move("trajectory")),
        unstable_(record().declare_move("unstable_trajectory")),
        twists_(point.beta >= 0.7 * point.group.colours ? &record().declare_move("twist") : nullptr),
        // The phase that absorbs μ multiplies tr P and tr P† by exp(∓μ N_t).
        polyakov_factor_(std::cosh(point.mu * point.lattice.back())) {
    if (has_colour) polyakov_ = &record().declare("polyakov_re", Weighting::kPlain);
    if (has_colour || point.flavours > 1)
      density_ = &record().declare(has_colour ? "baryon_density" : "isospin_density", Weighting::kPlain);
  }

  void check() const override { sampler_.check(); }

 private:
  void pass(Phase phase) override {
    const hmc::HybridMonteCarlo::Trajectory trajectory = sampler_.run_trajectory(phase);
    ++trajectories_.attempts;
    trajectories_.accepted += trajectory.is_accepted ? 1 : 0;
    ++unstable_.attempts;
    unstable_.accepted += trajectory.energy_change < kUnstableEnergy ? 0 : 1;
    if (twists_ != nullptr && stream().below(kTrajectoriesPerTwist) == 0) {
      ++twists_->attempts;
      twists_->accepted += sampler_.try_twist() ? 1 : 0;
    }
    if (phase == Phase::kThermalizing) return;
    acceptance_.add(trajectory.is_accepted ? 1 : 0);
    boltzmann_factor_.add(std::exp(-trajectory.energy_change));
    iterations_.add(static_cast<double>(trajectory.iterations));
    plaquette_.add(sampler_.plaquette());
    traces_.measure(sampler_.dirac(), stream());
    const Complex loop = polyakov_loop(torus(), all_->sites, sampler_.links());
    if (polyakov_ != nullptr) polyakov_->add(polyakov_factor_ * loop.real());
    sectors_.watch(sampler_, loop, stream());
  }

  void observe() override {
    sign_.add(1);
    step_.add(sampler_.step());
    if (density_ != nullptr) density_->add(0);  // by charge conjugation
    measures().take(1);
  }

  void archive_model(const Archive& archive) override {
    sampler_.archive(archive);
    sectors_.archive(archive);
  }

  std::shared_ptr<const AllSites> all_;
  hmc::HybridMonteCarlo sampler_;
  QuarkTraces traces_;
  SectorChanges sectors_;
  Observable& sign_;
  Observable& plaquette_;
  Observable& acceptance_;
  Observable& boltzmann_factor_;
  Observable& iterations_;
  Observable& step_;
  MoveCount& trajectories_;
  MoveCount& unstable_;
  MoveCount* twists_;
  double polyakov_factor_;
  Observable* polyakov_ = nullptr;
  Observable* density_ = nullptr;
};

std::vector<Diagnostic> diagnose_determinant(const PointResult& result) {
  constexpr double kLowestAcceptance = 0.3;
  std::vector<Diagnostic> found = SectorChanges::diagnose_topology(result);
  for (Diagnostic& diagnostic : SectorChanges::diagnose_centre(result))
    found.push_back(std::move(diagnostic));
  if (const double acceptance = *result.observables.at("acceptance").mean; acceptance < kLowestAcceptance) {
    found.push_back({"low_acceptance", kEveryObservable,
                     fmt::format("Only {:.0f}% of the trajectories were accepted, so their step was not "
                                 "tuned. Raise \"thermalization\", or \"mass\".",
                                 100 * acceptance)});
  }
  return found;
}

/// A trajectory that gains the energy E has a reverse that is exp(−E) times as likely, and adds exp(E). So a
/// run lacks as much of the mean of exp(−ΔH) as it has unstable trajectories.
void allow_for_unstable_trajectories(PointResult& result) {
  const auto factor = result.observables.find("exp_minus_dh");
  if (factor == result.observables.end() || !factor->second.error) return;
  const MoveCount& unstable = result.moves.at("unstable_trajectory");
  const double share = static_cast<double>(unstable.accepted) / static_cast<double>(unstable.attempts);
  factor->second.is_bound = share > *factor->second.error;
  factor->second.error = std::hypot(*factor->second.error, share);
}

}  // namespace

std::optional<Parameters> in_determinant(Parameters point) {
  if (is_determinant(point) || point.mass == 0 || mu_matters(point) || MulticanonicalOption::is_chosen(point))
    return std::nullopt;
  point.representation = kDeterminant;
  point.balance.reset();
  point.measure.clear();
  point.start = Parameters().start;
  return point;
}

IntegrationOption::Paths paths_to_determinant(const Parameters& point) {
  constexpr int kMassIntervals = 24;
  constexpr double kLargestCoupling = 10;  // β/N², at which the ladder has some hundred rungs
  const int colours = point.group.colours;
  const bool has_couplings = point.flavours == 1 && gauge_anisotropy(point) == 1 &&
                             point.beta <= kLargestCoupling * colours * colours;
  // Closed surfaces of non-Abelian flux can be negative, however heavy the quarks.
  return {2.0 * static_cast<double>(point.lattice.size() - 1), kMassIntervals,
          has_couplings ? std::max(colours - 1, 1) / 8.0 : 0, colours == 1, false};
}

void check_determinant_mass(const ConfigValue& value, const Parameters& point) {
  if (is_determinant(point) && point.mass == 0)
    value.refuse(R"(above 0 in "determinant", whose matrix is singular; set "representation": "flux")");
}

void check_determinant_mu(const ConfigValue& value, const Parameters& point) {
  if (!is_determinant(point) || !mu_matters(point)) return;
  value.refuse(fmt::format(R"(0 in "determinant", {}; set "representation": "flux")",
                           point.group.colours > 2 ? "which is otherwise complex"
                                                   : "whose pseudofermions need an anti-Hermitian operator"));
}

ChainKind determinant_chain(bool has_colour) {
  ChainKind kind{[has_colour](const Parameters& point, int index, Stream stream) {
                   return std::make_unique<DeterminantChain>(point, index, stream, has_colour);
                 },
                 [](const Parameters& point) {
                   return hmc::HybridMonteCarlo::bytes_per_site(static_cast<int>(point.lattice.size()),
                                                                action_of(point));
                 },
                 // The step settles within some fifty trajectories.
                 [](const Parameters&) { return std::uint64_t{100}; }, diagnose_determinant};
  kind.rare_stay = 4;
  kind.figures_of_algorithm = {kFiguresOfAlgorithm.begin(), kFiguresOfAlgorithm.end()};
  kind.widen_errors = allow_for_unstable_trajectories;
  kind.has_configurations = false;
  kind.needs_tuning = true;
  kind.diagnose_rung = SectorChanges::diagnose_topology;
  kind.relative_cost = [](const Parameters& point) { return 1 + 1 / (2 * point.mass); };
  return kind;
}

Json as_determinant(Json config) {
  constexpr double kLightest = 0.04;
  config["representation"] = kDeterminant;
  config["mass"] = std::max(config["mass"].get<double>(), kLightest);
  return config;
}

RandomCases determinant_cases(Json (*draw)(Stream& stream, bool solvable),
                              std::vector<std::string_view> unpaired) {
  unpaired.insert(unpaired.end(), {"partition_function", "log_partition_function"});
  unpaired.insert(unpaired.end(), kFiguresOfAlgorithm.begin(), kFiguresOfAlgorithm.end());
  return {kDeterminant, draw, 400, unpaired, nullptr, 150};
}

}  // namespace mdp::internal
