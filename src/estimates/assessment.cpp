#include "estimates/assessment.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "estimates/diagnostics.hpp"
#include "estimates/quoted_error.hpp"

namespace mdp::internal {
namespace {

// In units of τ_int. With 200, the error is known to about 15%.
constexpr double kShortestRun = 200;
constexpr double kShortestChain = 30;
constexpr double kShortestThermalization = 5;
constexpr double kAdvisedThermalization = 10;
// Rare events get a warning if they are fewer than the first of these, and each is the second times the one
// that was allowed for. In the calibration's runs, the quoted error covers those that are more or smaller.
constexpr double kFewestLargeEvents = 4;
constexpr double kLargeEvent = 4;
// In errors. It is below kResolvedSign, so that it seldom decides unless the sign has the better estimator.
constexpr double kResolvedDivisor = 3;

using Tested = std::vector<const RawEstimate*>;

void judge_length(const Tested& tested, int chains, double runs_per_error, PointResult& result) {
  std::string slowest;
  double longest_tau = 0.5;
  for (const RawEstimate* estimate : tested) {
    if (const double tau = estimate->ratio.tau_int.value_or(0); slowest.empty() || tau > longest_tau) {
      slowest = estimate->name;
      longest_tau = std::max(longest_tau, tau);
    }
  }
  const auto sweeps = static_cast<double>(result.sweeps) / chains;
  const double needed = longest_tau * std::max(kShortestChain, kShortestRun / runs_per_error / chains);
  const auto thermalization =
      static_cast<double>(result.thermalization_sweeps + result.inherited_sweeps) / chains;
  if (sweeps < needed) {
    result.diagnostics.push_back(
        {"run_too_short", kEveryObservable,
         fmt::format(
             "The run is too short for its autocorrelation, so errors may be too small: tau_int of {} "
             "is at least {:.3g} sweeps, and a chain has {:.0f}. Give each chain more than {:.0f} sweeps.",
             slowest, longest_tau, sweeps, needed)});
  } else if (thermalization < kShortestThermalization * longest_tau) {
    result.diagnostics.push_back(
        {"thermalization_too_short", kEveryObservable,
         fmt::format(
             "Thermalization is too short for the autocorrelation: {:.0f} sweeps, where tau_int of {} "
             "is {:.3g}. Raise \"thermalization\" to {:.0f} or more.",
             thermalization, slowest, longest_tau, std::ceil(kAdvisedThermalization * longest_tau))});
  }
}

/// Dividing by the sign fails by its noise, which is at least one sweep's flip, and not by what was never
/// seen.
Estimate with_noise_alone(const RawEstimate& sign, std::uint64_t sweeps) {
  const double one_flip = sign.least_error > 0 ? 2 / static_cast<double>(sweeps) : 0;
  return {sign.ratio.mean, std::max(sign.ratio.error.value_or(0), one_flip), std::nullopt};
}

/// A sign that is barely resolved may be so by luck, and every error that is divided by it is then too small.
/// With this factor, five errors reach the value that a sign three errors lower would give.
double factor_for_luck(const Estimate& sign) {
  if (sign.error.value_or(0) == 0) return 1;
  return std::max(3 / (5 * (1 - 3 / std::max(*sign.mean / *sign.error, kResolvedSign))), 1.0);
}

/// A rare event near the start is no drift, if the error allows for it anyway.
bool shows_drift(const RawEstimate& estimate) {
  return estimate.ratio.drifts && estimate.ratio.error.value_or(0) > estimate.least_error;
}
bool shows_disagreement(const RawEstimate& estimate) { return estimate.ratio.chains_disagree; }

/// The error allows for a few more events, and for one of a size that was expected. Larger ones show that
/// there are slow states that nothing bounds.
bool shows_large_events(const RawEstimate& estimate) {
  const RatioEstimate& ratio = estimate.ratio;
  return ratio.rests_on_rare_events && ratio.event_share * kFewestLargeEvents > 1 &&
         ratio.event() > kLargeEvent * estimate.least_error;
}

/// `message` has a place for the names of the observables that fail the test.
void judge_histories(const Tested& tested, bool (*fails)(const RawEstimate&), const char* code,
                     const char* message, PointResult& result) {
  Diagnostic diagnostic{code, {}, {}};
  for (const RawEstimate* estimate : tested) {
    if (fails(*estimate)) diagnostic.observables.push_back(estimate->name);
  }
  if (diagnostic.observables.empty()) return;
  diagnostic.message = fmt::format(fmt::runtime(message), fmt::join(diagnostic.observables, ", "));
  result.diagnostics.push_back(std::move(diagnostic));
}

void doubt_derived_values(const std::vector<RawEstimate>& estimates, Diagnostic& diagnostic) {
  const auto is_named = [&](const std::string& name) { return is_in_doubt(diagnostic, name); };
  for (const RawEstimate& estimate : estimates) {
    if (!is_named(estimate.name) && std::any_of(estimate.sources.begin(), estimate.sources.end(), is_named))
      diagnostic.observables.push_back(estimate.name);
  }
}

}  // namespace

bool is_resolved(const Estimate& sign) {
  return sign.mean.value_or(0) > kResolvedSign * sign.error.value_or(0);
}

Estimate RawEstimate::bounded() const { return with_quoted_error(ratio, least_error); }

bool assess(const std::vector<RawEstimate>& estimates, std::optional<int> chains, PointResult& result,
            const Estimate& divisor, double runs_per_error) {
  const auto sign = std::find_if(estimates.begin(), estimates.end(),
                                 [](const RawEstimate& estimate) { return estimate.name == "sign"; });
  const Estimate noisy_sign =
      sign == estimates.end() ? Estimate{1, 0, {}} : with_noise_alone(*sign, result.sweeps);
  const bool is_divisor_unresolved = divisor.error && divisor.mean <= kResolvedDivisor * *divisor.error;
  const bool resolved = is_resolved(noisy_sign) && !is_divisor_unresolved;
  // Chains that disagree get a warning, and errors from their scatter.
  const bool is_noise = sign == estimates.end() || !sign->ratio.chains_disagree;
  const double for_luck =
      resolved && is_noise ? std::max(factor_for_luck(noisy_sign), factor_for_luck(divisor)) : 1;

  std::vector<std::string> withheld = {"sign"};
  Tested tested;
  for (const RawEstimate& estimate : estimates) {
    const bool is_known = resolved || estimate.weighting == Weighting::kPlain;
    Estimate& given = result.observables[estimate.name] = is_known ? estimate.bounded() : Estimate{};
    if (given.error && estimate.weighting == Weighting::kSigned && estimate.name != "delta_f")
      *given.error *= for_luck;
    if (!is_known) withheld.push_back(estimate.name);
    if (is_known && estimate.is_tested) tested.push_back(&estimate);
  }

  if (!resolved) {
    const bool is_own = !is_resolved(noisy_sign);
    const Estimate& culprit = is_own ? result.observables.at("sign") : divisor;
    result.diagnostics.push_back(
        {kSignUnresolved, withheld,
         fmt::format(
             "The sign is not resolved: {}{:.2g} +- {:.2g} cannot be told from zero, so sign-weighted "
             "results are not given. A longer run, a smaller lattice or a larger mass may help.",
             is_own ? "" : "that by which the condensate is divided is noisier, and its ",
             culprit.mean.value_or(0), culprit.error.value_or(0))});
  }
  if (chains) judge_length(tested, *chains, runs_per_error, result);
  judge_histories(tested, shows_drift, "series_drifts",
                  "The series drifts: the start of the run differs from the rest in {}. The chains had "
                  "probably not reached equilibrium; raise \"thermalization\".",
                  result);
  judge_histories(tested, shows_disagreement, "chains_disagree",
                  "The chains disagree on {}. Some may be stuck in one phase or sector; the errors include "
                  "their scatter, but the means may still be wrong. Run longer.",
                  result);
  judge_histories(tested, shows_large_events, "rare_events",
                  "A few rare events make up the error of {}, which may be too small. Run longer.", result);
  for (Diagnostic& diagnostic : result.diagnostics) doubt_derived_values(estimates, diagnostic);
  return resolved;
}

}  // namespace mdp::internal
