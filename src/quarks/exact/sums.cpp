#include "quarks/exact/sums.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/point.hpp"
#include "mdp/config.hpp"

namespace mdp::internal::exact {
namespace {

/// cheapest_order looks at every set of sites.
constexpr std::size_t kMostSites = 16;
/// A smaller sign is lost in the rounding of the terms that cancel.
constexpr double kSmallestSign = 1e-11;

/// With `sum` all zero, the observables are listed but empty.
void add_averages(const Jet& sum, const std::string& suffix, PointResult& result) {
  const double sites = sum.value * static_cast<double>(volume_of(result.parameters));
  result.observables["condensate" + suffix] = exactly(sum.by_source / sites);
  result.observables["susceptibility" + suffix] = exactly(sum.by_source_twice / sites);
  result.observables["loop_fraction" + suffix] = exactly(sum.loop_sites / sites);
}

}  // namespace

std::string lattice_text(const Parameters& point) {
  return fmt::format("[{}]", fmt::join(point.lattice, ","));
}

void require_few_sites(const Parameters& point) {
  if (volume_of(point) <= kMostSites) return;
  throw InputError(fmt::format(R"("lattice": got {}, but exact takes at most {} sites; use run)",
                               lattice_text(point), kMostSites));
}

Estimate exactly(double value) { return std::isfinite(value) ? Estimate{value + 0.0, 0, 0} : Estimate{}; }

PointResult result_of(const Parameters& point, Sums& sums) {
  PointResult result;
  result.parameters = point;
  if (sums.with_signs.value < kSmallestSign * sums.absolute.value) {
    sums.with_signs = {};
    result.diagnostics.push_back(
        {"partition_function_zero",
         {"*"},
         "The partition function is zero to rounding, so sign-weighted results are not given."});
  }
  const double sign = sums.with_signs.value / sums.absolute.value;
  add_averages(sums.with_signs, "", result);
  add_averages(sums.absolute, "_abs", result);
  auto& observables = result.observables;
  observables["log_partition_function"] = exactly(std::log(sums.with_signs.value) + sums.log_scale);
  observables["partition_function"] = exactly(sums.with_signs.value * std::exp(sums.log_scale));
  observables["sign"] = exactly(sign);
  observables["delta_f"] = exactly(-std::log(sign) / static_cast<double>(volume_of(point)));
  return result;
}

}  // namespace mdp::internal::exact
