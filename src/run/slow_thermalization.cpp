#include "run/slow_thermalization.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace mdp::internal {

double slow_thermalization(const ChainPlan& plan, const ChainProgress& progress) {
  constexpr double kSecondsToKnowPace = 1;
  constexpr double kSecondsWorthTelling = 10;
  if (progress.is_thermalized || progress.thermalization.seconds < kSecondsToKnowPace) return 0;
  if (plan.thermalization.share_done(progress.thermalization) == 1) return 0;
  const double seconds = plan.thermalization.expected_seconds(progress.thermalization);
  // With a precision, the measuring has no length yet.
  const double measuring = plan.study.precision.empty()
                               ? plan.measurement.expected_seconds(progress.thermalization)
                               : plan.task.seconds;
  return seconds > std::max(kSecondsWorthTelling, measuring) ? seconds : 0;
}

std::string describe_slow_thermalization(const ChainPlan& plan, double seconds) {
  const Parameters& point = plan.task.parameters;
  const auto advise = model_of(point).advice_if_slow;
  const std::string advice = advise != nullptr ? advise(point) : "";
  return fmt::format(
      "At the pace so far, thermalization takes about {} for its {} sweeps, before anything is measured. {}",
      duration_text(seconds), plan.thermalization.sweeps,
      advice.empty() ? R"(The key "thermalization" sets their number.)" : advice);
}

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 172800) return fmt::format("{:.1f} h", seconds / 3600);
  return fmt::format("{:.3g} days", seconds / 86400);
}

}  // namespace mdp::internal
