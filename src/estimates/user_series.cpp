// Series that a user has measured, on the same road as a run's own.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "estimates/assessment.hpp"
#include "estimates/diagnostics.hpp"
#include "mdp/sampler.hpp"

namespace mdp {
namespace internal {
namespace {

void require_usable(const std::vector<Series>& chains) {
  if (chains.empty()) throw InputError("there are no values");
  for (const Series& chain : chains) {
    if (chain.values.empty()) throw InputError("a chain has no values");
    if (chain.signs.size() != (chains.front().signs.empty() ? 0 : chain.values.size()))
      throw InputError(
          fmt::format("a chain has {} values and {} signs", chain.values.size(), chain.signs.size()));
    const auto is_finite = [](double x) { return std::abs(x) < 1e150; };
    if (!std::all_of(chain.values.begin(), chain.values.end(), is_finite) ||
        !std::all_of(chain.signs.begin(), chain.signs.end(), is_finite))
      throw InputError("the values and signs must be finite, and below 1e150");
  }
}

RatioEstimate estimate_of(const std::vector<RatioSeries>& series) {
  std::vector<const RatioSeries*> chains(series.size());
  std::transform(series.begin(), series.end(), chains.begin(),
                 [](const RatioSeries& chain) { return &chain; });
  return estimate_ratio(chains);
}

}  // namespace
}  // namespace internal

SeriesEstimate estimate(const std::vector<Series>& chains) {
  using namespace internal;
  require_usable(chains);
  std::vector<RatioSeries> values(chains.size());
  std::vector<RatioSeries> signs(chains.size());
  PointResult result;
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    const Series& own = chains[chain];
    for (std::size_t i = 0; i < own.values.size(); ++i) {
      const double sign = own.signs.empty() ? 1 : own.signs[i];
      values[chain].push(own.values[i] * sign, sign);
      signs[chain].push(sign, 1);
    }
    result.sweeps += own.values.size();
  }
  result.thermalization_sweeps = std::numeric_limits<std::uint64_t>::max();  // it is not known, so not judged
  assess({{"sign", estimate_of(signs), Weighting::kPlain}, {"value", estimate_of(values)}},
         static_cast<int>(chains.size()), result);
  if (result.observables.at("value").error == 0) {
    result.diagnostics.push_back({"series_constant",
                                  {"value"},
                                  "The value never changed. Unless it cannot, its error of 0 only means that "
                                  "the run missed the states in which it does."});
  }
  complete_diagnostics(result);
  return {result.observables.at("value"), result.observables.at("sign"), std::move(result.diagnostics)};
}

}  // namespace mdp
