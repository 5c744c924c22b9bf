#include "methods/expansion/signs.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/point.hpp"
#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "quarks/carriers/census.hpp"

namespace mdp::internal {

void set_signs(const Estimate& log_sign, PointResult& point) {
  // The sign's own error is lopsided. It is quoted so that this many errors reach as far up as they do in the
  // logarithm, and from the second figure on that makes it a bound.
  constexpr double kErrors = 4;
  constexpr double kNearlySymmetric = 0.1;
  const auto volume = static_cast<double>(volume_of(point.parameters));
  point.observables["log_sign"] = log_sign;
  Estimate& delta_f = point.observables["delta_f"] = {};
  Estimate& sign = point.observables["sign"] = {};
  if (!log_sign.error) return;
  delta_f = {0.0 - *log_sign.mean / volume, *log_sign.error / volume, log_sign.tau_int, log_sign.is_bound};
  const double log_mean = std::min(*log_sign.mean, 0.0);
  if (!std::isnormal(std::exp(log_mean))) {
    point.diagnostics.push_back({"sign_out_of_range",
                                 {"sign"},
                                 "The sign is beyond the range of a floating-point number; use log_sign."});
    return;
  }
  const double reach =
      std::exp(log_mean + kErrors * *log_sign.error) * -std::expm1(-kErrors * *log_sign.error);
  sign = {std::exp(log_mean), std::min(reach / kErrors, 1.0), log_sign.tau_int,
          log_sign.is_bound || *log_sign.error > kNearlySymmetric};
}

void add_log_sign(PointResult& point) {
  if (!point.observables.contains("delta_f")) return;
  const auto volume = static_cast<double>(volume_of(point.parameters));
  Estimate& log_sign = point.observables["log_sign"] = point.observables.at("delta_f");
  if (log_sign.mean) log_sign.mean = 0.0 - volume * *log_sign.mean;
  if (log_sign.error) *log_sign.error *= volume;
  for (Diagnostic& diagnostic : point.diagnostics) {
    if (is_in_doubt(diagnostic, "delta_f")) diagnostic.observables.emplace_back("log_sign");
  }
}

bool has_giant_carriers(const PointResult& run) {
  return run.observables.at(kLargeCarriers).mean > kMostLargeCarriers;
}

void blame_large_carriers(PointResult& point) {
  for (Diagnostic& diagnostic : point.diagnostics) {
    if (diagnostic.code != kSignUnresolved) continue;
    diagnostic.code = "giant_carriers";
    diagnostic.message = fmt::format(
        "Giant carriers: negative loops or networks of more than {} links are common. No expansion reaches "
        "those, "
        "and the direct sign cannot be told from zero, so sign-weighted results are not given. A larger mass "
        "or a "
        "smaller beta makes the carriers smaller.",
        point.expansion.value().largest_small / 2);
  }
}

}  // namespace mdp::internal
