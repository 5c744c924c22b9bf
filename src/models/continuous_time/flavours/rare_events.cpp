#include "models/continuous_time/flavours/rare_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/measured_sizes.hpp"
#include "estimates/diagnostics.hpp"
#include "models/continuous_time/chain.hpp"
#include "models/continuous_time/flavours/mean_field.hpp"
#include "models/continuous_time/lone_spin.hpp"
#include "models/continuous_time/rare_events.hpp"
#include "quarks/measures/phase_changes.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr const char* kArrival = "arrival";

/// A little above the end of the first-order line, at any mass.
bool may_have_phases(const Parameters& point) {
  constexpr double kOfEnd = 1.0 / 22;
  return point.group.special &&
         point.temperature < kOfEnd * static_cast<double>(point.lattice.size()) * (point.group.colours + 4);
}

/// How often the baryon number changes, and how often the density comes near each whole number from another.
class PhaseArrivals final : public Measure {
 public:
  PhaseArrivals(std::function<double()> density, Measurements& record)
      : density_(std::move(density)),
        last_density_(density_()),
        phase_(static_cast<int>(std::abs(last_density_))),
        crossings_(record.declare_move("phase_change")),
        charge_changes_(record.declare_move("charge_change")) {
    for (int phase = 0; phase <= LineCells::kMostBaryons; ++phase)
      arrivals_.push_back(&record.declare_move(numbered(kArrival, phase)));
  }

  void take(int /*sign*/) override {
    constexpr double kNear = 0.35;
    const double density = density_();
    const auto nearest = static_cast<int>(std::lround(std::abs(density)));
    const bool has_arrived = nearest != phase_ && std::abs(std::abs(density) - nearest) < kNear;
    count(charge_changes_, std::exchange(last_density_, density) != density);
    count(crossings_, has_arrived);
    for (int phase = 0; phase < std::ssize(arrivals_); ++phase)
      count(*arrivals_[phase], has_arrived && phase == nearest);
    if (has_arrived) phase_ = nearest;
  }

  void archive(const Archive& archive) override {
    archive.value("phase", phase_);
    last_density_ = density_();
  }

 private:
  static void count(MoveCount& move, bool is_accepted) {
    ++move.attempts;
    move.accepted += is_accepted ? 1 : 0;
  }

  std::function<double()> density_;
  double last_density_;
  int phase_;
  MoveCount& crossings_;
  MoveCount& charge_changes_;
  std::vector<MoveCount*> arrivals_;
};

/// What mean-field theory finds at the chemical potentials that a run cannot tell from its own.
struct NearbyPhases {
  NearbyPhases(const Parameters& point, double passes) {
    constexpr int kSteps = 12;
    constexpr double kJump = 0.3;
    constexpr double kCoveredPasses = 100;   // by the errors' allowance for a rare state
    constexpr double kLeastSuppression = 5;  // in the logarithm of a phase's weight
    // The mesons' fluctuations favour the vacuum by up to this in μ, and mean-field theory lacks them.
    const double doubt = point.group.colours * 0.02 + 0.1;
    const double margin = std::max(std::log(passes / kCoveredPasses), kLeastSuppression) /
                          (point.group.colours * spacetime_volume(point));
    const double from = std::abs(point.mu) - margin - doubt;
    const double to = std::abs(point.mu) + margin + doubt / 8;
    Parameters nearby = point;
    // A phase that is two baryons away loses its weight twice as fast.
    const auto density_at = [&](double mu) {
      nearby.mu = std::max(mu, 0.0);
      return MeanField(nearby).density;
    };
    const auto [inner_low, inner_high] =
        std::pair(density_at(from + margin / 2), density_at(to - margin / 2));
    const auto [least, most] =
        std::pair(std::min(inner_low, inner_high - 1), std::max(inner_high, inner_low + 1));
    for (int step = 0; step <= kSteps; ++step) {
      nearby.mu = std::max(from + (to - from) * step / kSteps, 0.0);
      const MeanField found(nearby);
      const double density = std::min(std::max(found.density, least), most);
      if (step == 0) lowest = density;
      has_jump = has_jump || (step > 0 && density - highest > kJump);
      highest = density;
      minority = std::max(minority, found.minority);
    }
  }

  double lowest = 0;  // of the densities
  double highest = 0;
  bool has_jump = false;
  double minority = 0;
};

bool may_be_stuck(const PointResult& result, const NearbyPhases& nearby) {
  constexpr std::uint64_t kEnoughArrivals = 10;
  constexpr double kOtherPhase = 0.4;
  const double density = std::abs(result.observables.at("baryon_density_abs").mean.value_or(0));
  if (!nearby.has_jump && density > nearby.lowest - kOtherPhase && density < nearby.highest + kOtherPhase)
    return false;
  return std::ranges::any_of(std::array{nearby.lowest, nearby.highest}, [&](double there) {
    return result.moves.at(numbered(kArrival, static_cast<int>(std::lround(there)))).accepted <
           kEnoughArrivals;
  });
}

/// A lattice that is saturated with isospin has no hops either. A lone baryon in it is replaced at once, but
/// two that hop between them last.
bool may_miss_bound_baryons(const PointResult& result, double passes) {
  constexpr std::uint64_t kEnoughPairs = 100;
  Parameters massless = result.parameters;
  massless.mass = 0;
  const MoveCount& pairs = result.moves.at("first_hop");
  // No site gains more from its hops than a spin of one flavour does in the vacuum.
  const double log_due = 2 * (std::log(MeanField(result.parameters).minority) +
                              massless.group.colours * onset_of_matter(massless) / massless.temperature) +
                         std::log(static_cast<double>(volume_of(massless)) * passes);
  return !PhaseChanges::is_dense(result) && 2 * static_cast<double>(pairs.attempts) > passes &&
         pairs.accepted < kEnoughPairs && log_due > 0;
}

}  // namespace

void allow_for_flavours(const Parameters& point, const LineCells& lines, Measurements& record) {
  allow_for_spins(point, lines, record);
  // Only open worms measure it, and they seldom get far if the pion is heavy.
  record.allow("charged_pion_correlator_*",
               point.group.colours * point.group.colours / static_cast<double>(volume_of(point)));
  if (!point.group.special) return;
  record.allow("sign", 2);
  record.allow("site_fraction_*", 1 / static_cast<double>(volume_of(point)));
}

void add_phase_counts(const Parameters& point, std::function<double()> density, Pass& pass,
                      Measurements& record) {
  if (may_have_phases(point)) pass.add_measure<PhaseArrivals>(When::kEveryPass, std::move(density), record);
}

void check_missed_phases(PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 40;
  const Parameters& point = result.parameters;
  if (!may_have_phases(point)) return;
  const MoveCount& changes = result.moves.at("charge_change");
  const auto passes = static_cast<double>(changes.attempts);
  const NearbyPhases nearby(point, passes);
  if (may_be_stuck(result, nearby)) {
    result.diagnostics.push_back(
        {"stuck_in_phase", kEveryObservable,
         fmt::format(
             R"(The chains may be stuck in one phase: the baryon density could be from {:.1f} to {:.1f} )"
             R"(here, and they have not gone between those often enough ({} changes). Do not trust this )"
             R"(point; use "sampling": "multicanonical".)",
             nearby.lowest, nearby.highest, result.moves.at("phase_change").accepted)});
  } else if (may_miss_bound_holes(result, reference_mu(point))) {
    result.diagnostics.push_back(PhaseChanges::lasting_holes());
  } else if (may_miss_bound_baryons(result, passes)) {
    result.diagnostics.push_back(
        {"rare_events", kEveryObservable,
         R"(Baryons that bind to each other are rare and last long here, and the run may have missed most of )"
         R"(their weight. Run longer, or use "sampling": "multicanonical".)"});
  } else if (changes.accepted < kEnoughChanges &&
             nearby.minority * static_cast<double>(volume_of(point)) * passes > kRareSpinStay) {
    result.diagnostics.push_back(PhaseChanges::charge_constant({"*"}));
  }
}

}  // namespace mdp::internal::continuous_time
