#include "run/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace mdp::internal {
namespace {

// In units of τ_int. With 200, the error is known to about 15%.
constexpr double kShortestRun = 200;
constexpr double kShortestChain = 30;
constexpr double kShortestThermalization = 5;

}  // namespace

std::string unresolved_sign(const Estimate& sign) {
  return fmt::format(
      "{}: {:.2g} +- {:.2g} cannot be told from zero, so sign-weighted results are not given. A longer run, "
      "a smaller lattice or a larger mass may help.",
      kUnresolvedSign, sign.mean.value_or(0), sign.error.value_or(0));
}

std::string rare_events(const std::vector<std::string>& observables) {
  return fmt::format("A few rare events make up the error of {}, which may be too small. Run longer.",
                     fmt::join(observables, ", "));
}

void Warnings::consider(const std::string& name, const RatioEstimate& estimate) {
  if (estimate.chains_disagree) disagreeing_.push_back(name);
  if (estimate.drifts) drifting_.push_back(name);

  if (estimate.rests_on_rare_events) rare_.push_back(name);
  if (const double tau = estimate.tau_int.value_or(0); slowest_.empty() || tau > longest_tau_) {
    slowest_ = name;
    longest_tau_ = std::max(longest_tau_, tau);
  }
}

void Warnings::write(int chains, PointResult& result) const {
  std::vector<std::string>& warnings = result.warnings;
  if (!sign_resolved_) warnings.push_back(unresolved_sign(result.observables.at("sign")));
  const auto sweeps = static_cast<double>(result.sweeps) / chains;
  const double needed = longest_tau_ * std::max(kShortestChain, kShortestRun / chains);
  const auto thermalization = static_cast<double>(result.thermalization_sweeps) / chains;
  if (sweeps < needed) {
    warnings.push_back(fmt::format(
        "The run is too short for its autocorrelation, so errors may be too small: tau_int of {} is at least "
        "{:.3g} sweeps, and a chain has {:.0f}. Give each chain more than {:.0f} sweeps.",
        slowest_, longest_tau_, sweeps, needed));
  } else if (thermalization < kShortestThermalization * longest_tau_) {
    warnings.push_back(
        fmt::format("Thermalization is too short for the autocorrelation: {:.0f} sweeps, where tau_int of {} "
                    "is {:.3g}. Raise \"thermalization\".",
                    thermalization, slowest_, longest_tau_));
  }
  if (!drifting_.empty()) {
    warnings.push_back(
        fmt::format("The series drifts: the start of the run differs from the rest in {}. The chains had "
                    "probably not reached equilibrium; raise \"thermalization\".",
                    fmt::join(drifting_, ", ")));
  }
  if (!disagreeing_.empty()) {
    warnings.push_back(
        fmt::format("The chains disagree on {}. Some may be stuck in one phase or sector; the errors include "
                    "their scatter, but the means may still be wrong.",
                    fmt::join(disagreeing_, ", ")));
  }
  if (!rare_.empty()) warnings.push_back(rare_events(rare_));
}

}  // namespace mdp::internal
