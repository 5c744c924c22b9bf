#include "quarks/measures/phase_changes.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/point.hpp"
#include "estimates/diagnostics.hpp"

namespace mdp::internal {
namespace {

// The baryon densities below and above which a chain is in the vacuum, and in dense matter.
constexpr double kDilute = 0.15;
constexpr double kDense = 0.55;

double density_of(const PointResult& result) {
  return std::abs(result.observables.at("baryon_density_abs").mean.value_or(0));
}

}  // namespace

void PhaseChanges::take(int /*sign*/) {
  const double density = density_();
  ++charge_changes_.attempts;
  charge_changes_.accepted += std::exchange(last_density_, density) != density ? 1 : 0;
  const bool is_dense = std::abs(density) > (was_dense_ ? kDilute : kDense);
  ++crossings_.attempts;
  crossings_.accepted += std::exchange(was_dense_, is_dense) != is_dense ? 1 : 0;
}

bool PhaseChanges::is_dense(const PointResult& result) { return density_of(result) > kDense; }

std::optional<Diagnostic> PhaseChanges::diagnose(const PointResult& result, double onset, double doubt) {
  constexpr std::uint64_t kEnoughChanges = 20;
  constexpr double kShortestSlowLine = 20;  // its quarks' steps
  constexpr double kCoveredPasses = 100;    // by the errors' allowance for a rare state
  constexpr double kLeastSuppression = 5;   // in the logarithm of a phase's weight
  const Parameters& point = result.parameters;
  const double density = density_of(result);
  const std::uint64_t changes = result.moves.at("phase_change").accepted;
  const bool is_between = changes == 0 && density > kDilute && density < kDense;
  // On a few short lines no visit lasts long, and one tells as much as many.
  const bool has_returned = space_volume(point) <= kFewLines && changes >= 2;
  const bool has_been_there = changes >= kEnoughChanges ||
                              (has_returned && point.group.colours * time_extent(point) < kShortestSlowLine);
  if (has_been_there || is_between) return std::nullopt;

  const double quarks = point.group.colours * spacetime_volume(point);
  const auto passes = static_cast<double>(result.moves.at("phase_change").attempts);
  const double margin = doubt + std::max(std::log(passes / kCoveredPasses), kLeastSuppression) / quarks;
  const double beyond = std::abs(point.mu) - onset;
  const bool is_dilute = density < kDense;
  if ((changes == 0 || has_returned) && (is_dilute ? beyond < -margin : beyond > margin)) return std::nullopt;
  // With one or two colours the density rises smoothly, and has left zero long before that estimate.
  if (point.group.colours < 3 && (density > kDilute || beyond < 0)) return std::nullopt;
  const char* const where = is_dilute ? "stuck in the vacuum" : "stuck in dense matter";
  return Diagnostic{
      "stuck_in_phase", kEveryObservable,
      fmt::format(
          R"(The chains may be {}: they have not met the other phase often enough ({} changes), and the transition is near )"
          R"(|mu| = {:.2f}. Do not trust this point; use "sampling": "multicanonical".)",
          changes == 0 ? where : "stuck in one phase", changes, onset)};
}

Diagnostic PhaseChanges::lasting_holes() {
  return {
      "rare_events", kEveryObservable,
      R"(Holes in the full lattice are rare and last long here, and the run may have missed most of their )"
      R"(weight. Run longer, or use "sampling": "multicanonical".)"};
}

Diagnostic PhaseChanges::charge_constant(std::vector<std::string> observables) {
  return {
      "charge_constant", std::move(observables),
      R"(The baryon number hardly changed, and baryons last long here, so their density may be larger than )"
      R"(its error says. Run longer, or use "sampling": "multicanonical".)"};
}

}  // namespace mdp::internal
