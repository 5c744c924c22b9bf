#include "gauge/determinant/chain.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/measured_sizes.hpp"
#include "estimates/diagnostics.hpp"
#include "gauge/couplings.hpp"
#include "gauge/determinant/dense_traces.hpp"
#include "gauge/determinant/felt_mu.hpp"
#include "gauge/determinant/hadrons.hpp"
#include "gauge/determinant/plaquettes.hpp"
#include "gauge/determinant/quark_traces.hpp"
#include "gauge/determinant/rare_events.hpp"
#include "gauge/determinant/sector_changes.hpp"
#include "gauge/determinant/static_quarks.hpp"
#include "gauge/determinant/trajectories.hpp"
#include "gauge/site_lists.hpp"
#include "gauge/wilson_loops.hpp"

namespace mdp::internal {
namespace {

constexpr std::array<const char*, 4> kFiguresOfAlgorithm = {"acceptance", "exp_minus_dh", "solver_iterations",
                                                            "step_size"};
constexpr int kTrajectoriesPerTwist = 4;  // one costs two solves, and a trajectory some twenty

/// The determinant of SU(2) is real, and those of two flavours at opposite μ are each other's conjugates.
bool is_complex(const Parameters& point) {
  return point.mu != 0 && point.group.special && point.group.colours > 2;
}

/// U(N) does not depend on a μ that all flavours share, which a phase of the links absorbs.
hmc::Action action_of(const Parameters& point) {
  return {point.group,
          {plaquette_coupling(point, false), plaquette_coupling(point, true)},
          point.mass,
          point.gamma,
          point.flavours,
          point.antiperiodic,
          point.group.special ? point.mu : 0,
          point.group.special ? mu_imaginary(point) : 0,
          opposite_mu(point)};
}

class DeterminantChain final : public Chain {
 public:
  DeterminantChain(const Parameters& point, int index, Stream seeded, bool has_colour)
      : Chain(point.lattice, seeded),
        all_(shared_geometry<AllSites>(point.lattice)),
        sampler_(torus(), action_of(point),
                 index % 2 == 1 && may_start_hot(point) ? hmc::HybridMonteCarlo::Start::kHot
                                                        : hmc::HybridMonteCarlo::Start::kCold,
                 stream()) {
    const bool can_freeze = point.beta >= 0.7 * point.group.colours;
    const auto twist = [this](Stream&, Tally& tally) { tally.add(sampler_.try_twist()); };
    const auto loop = [this] { return polyakov_loop(torus(), all_->sites, sampler_.links()); };
    const auto real_loop = [loop, factor = absorbed_mu_factor(point)] { return factor * loop().real(); };
    const hmc::Action action = action_of(point);

    pass().add_move<Trajectories>({"trajectory"}, sampler_, record());
    if (can_freeze) pass().add_move({"twist", Rate::once_in(kTrajectoriesPerTwist)}, twist);
    const auto& plaquettes =
        pass().add_measure<Plaquettes>(When::kMeasuredPass, sampler_, point, has_colour, record());
    if (!action.is_dense())
      pass().add_measure<QuarkTraces>(When::kMeasuredPass, sampler_, torus().volume(), action, stream(),
                                      record());
    const bool squares_isospin = has_colour && point.flavours > 1;
    if (action.is_dense() || action.mu_imaginary != 0 || squares_isospin) {
      pass().add_measure<DenseTraces>(When::kMeasuredPass, sampler_, torus(), action, squares_isospin,
                                      stream(), record());
    } else if (point.flavours > 1) {
      pass().add_measure<PlainMean>(When::kMeasuredSweep, "isospin_density", 0.0, record());
    }
    if (has_colour) pass().add_measure<PlainMean>(When::kMeasuredPass, "polyakov_re", real_loop, record());
    pass().add_measure<SectorChanges>(When::kMeasuredPass, sampler_, torus(), loop, point, stream(),
                                      record());
    pass().add_measure<PlainMean>(
        When::kMeasuredSweep, "step_size", [this] { return sampler_.step(); }, record());
    pass().add_measure<PlainMean>(When::kMeasuredSweep, "sign", 1.0, record());
    // Without a real μ it is 0, by charge conjugation.
    if (action.mu == 0 && has_colour)
      pass().add_measure<PlainMean>(When::kMeasuredSweep, "baryon_density", 0.0, record());
    add_asked_measures(point, plaquettes);
    allow_for_low_modes(point, pass(), record());
  }

  void check() const override { sampler_.check(); }

 private:
  void add_asked_measures(const Parameters& point, const Plaquettes& plaquettes) {
    const When when = When::kMeasuredPass;
    if (asks_for(point, kWilson))
      pass().add_measure<TemporalWilsonLoops>(when, torus(), sampler_.links(), point, record());
    if (asks_for(point, kPolyakov))
      pass().add_measure<PolyakovLoops>(when, torus(), sampler_.links(), point, record());
    if (Hadrons::is_asked(point))
      pass().add_measure<Hadrons>(when, sampler_, torus(), point, action_of(point), stream(), record());
    if (!asks_for(point, kReweighting)) return;
    // Only the last pass of a sweep is at the links whose plaquettes are known.
    pass().add_step(When::kMeasuredSweep, [this, &plaquettes, point](Phase) {
      const auto last = [&](const char* name, double factor) {
        return factor * record().declared(name).last();
      };
      const double twice_mass = 2 * point.mass;
      const auto volume = static_cast<double>(volume_of(point));
      record().samples().offer([&] {
        return WeightSample{1,
                            last("condensate", point.flavours * twice_mass * volume),
                            last("susceptibility", twice_mass * twice_mass * volume),
                            0,
                            last("baryon_density", static_cast<double>(space_volume(point))),
                            plaquettes.log_weights()};
      });
    });
  }

  void archive_fields(const Archive& archive) override { sampler_.archive(archive); }

  std::shared_ptr<const AllSites> all_;
  hmc::HybridMonteCarlo sampler_;
};

void check_acceptance(PointResult& result) {
  constexpr double kLowestAcceptance = 0.3;
  const double acceptance = *result.observables.at("acceptance").mean;
  if (acceptance >= kLowestAcceptance) return;
  result.diagnostics.push_back(
      {"low_acceptance", kEveryObservable,
       fmt::format("Only {:.0f}% of the trajectories were accepted, so their step was not "
                   "tuned. Raise \"thermalization\", or \"mass\".",
                   100 * acceptance)});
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
  if (is_determinant(point) || point.mass == 0 || is_complex(point) || MulticanonicalOption::is_chosen(point))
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

std::string_view instead_of_determinant(const Parameters& point) {
  if (point.flavours > 1 && point.model == "qcd")
    return R"(for two flavours take "model": "continuous-time", which has beta = 0)";
  return R"(set "representation": "flux")";
}

void check_determinant_mass(const ConfigValue& value, const Parameters& point) {
  if (is_determinant(point) && point.mass == 0)
    value.refuse(fmt::format(R"(above 0 in "determinant", whose matrix is singular; {})",
                             instead_of_determinant(point)));
}

void check_determinant_mu(const ConfigValue& value, const Parameters& point) {
  if (!is_determinant(point)) return;
  if (is_complex(point))
    value.refuse(
        fmt::format(R"(0 in "determinant", which is otherwise complex; {})", instead_of_determinant(point)));
  // Long after the lattice is full, and long before the operator overflows.
  constexpr double kLargestMu = 40;
  if (largest_felt_mu(point) > kLargestMu)
    value.refuse(fmt::format(R"(at most {} for each flavour in "determinant")", kLargestMu));
}

ChainKind determinant_chain(const Parameters& point, bool has_colour) {
  constexpr std::uint64_t kThermalization = 100;  // the step settles within some fifty trajectories
  const auto make = [=](const Parameters& own, int index, Stream stream) {
    return std::make_unique<DeterminantChain>(own, index, stream, has_colour);
  };
  const std::size_t bytes =
      hmc::HybridMonteCarlo::bytes_per_site(static_cast<int>(point.lattice.size()), action_of(point));
  return {.make = make,
          .needs = {bytes, kThermalization, Tuning::kNeeded, 1 + 1 / (2 * point.mass)},
          .rules = {{}, kRareModeStay, {kFiguresOfAlgorithm.begin(), kFiguresOfAlgorithm.end()}},
          .checks = {{allow_for_unstable_trajectories}, {check_acceptance}},
          .sectors = SectorChanges::sectors()};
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
