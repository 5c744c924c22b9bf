#include "methods/expansion/sector_evidence.hpp"

#include <cmath>

#include "core/point.hpp"
#include "estimates/quoted_error.hpp"
#include "methods/expansion/signs.hpp"
#include "quarks/carriers/census.hpp"

namespace mdp::internal {
namespace {

/// From that of delta_f.
Continuation of_log_sign(Continuation evidence, double volume) {
  for (Estimate& order : evidence.orders) {
    if (order.error) order = {0.0 - volume * *order.mean, volume * *order.error, std::nullopt};
  }
  evidence.truncation *= volume;
  return evidence;
}

}  // namespace

SectorEvidence::SectorEvidence(const SectorTables& tables, const SectorTables::Function& function)
    : tables_(tables),
      divisors_(tables.estimate(function, {SectorTables::View::kDivisors})),
      truncations_(tables.truncations(function)) {
  for (std::size_t order = 0; order <= Filing::kHighestOrder; ++order)
    by_order_.push_back(tables.estimate(function, {SectorTables::View::kUpToOrder, order}));
}

template <class Value>
double SectorEvidence::mean_at(double mu, const Value& value) const {
  const std::vector<double> weights = tables_.all().weights_at(mu);
  double total = 0;
  double sum = 0;
  for (std::size_t baryons = 0; baryons < weights.size(); ++baryons) {
    total += weights[baryons];
    sum += weights[baryons] * value(baryons);
  }
  return sum / total;
}

Continuation SectorEvidence::continuation_of(std::size_t place, double ratio) const {
  Continuation evidence{.rungs = {}, .orders = {}, .ratio = ratio};
  for (const std::vector<RatioEstimate>& order : by_order_)
    evidence.orders.push_back(with_quoted_error(order[place]));
  for (const SectorTables::Numbers& changes : truncations_)
    evidence.truncation = std::hypot(evidence.truncation, std::isfinite(changes[place]) ? changes[place] : 0);
  return evidence;
}

void SectorEvidence::assess(std::vector<RawEstimate> estimates, std::size_t number,
                            PointResult& result) const {
  constexpr double kHarmlessWeight = 0.01;  // the truncation error covers it
  Expansion& expansion =
      result.expansion.emplace(Expansion{"cumulants", Fugacity::largest_small(result.parameters), {1}});
  result.observables["log_sign"] = {};
  result.observables.erase(kLargeCarriers);
  if (!tables_.all().is_complete()) return;
  const SectorExpansion& sectors = tables_.expansion().value();
  const double mu = result.parameters.mu;
  const double ratio = mean_at(mu, [&](std::size_t baryons) { return sectors.ratio(baryons); });
  std::vector<std::string> with_sign = {"sign", "log_sign"};
  std::size_t place = number * estimates.size();
  for (RawEstimate& estimate : estimates) {
    if (estimate.name == "sign") estimate.ratio = divisors_[place];
    if (estimate.weighting == Weighting::kSigned) {
      with_sign.push_back(estimate.name);
      expansion.observables[estimate.name] = continuation_of(place, ratio);
    }
    ++place;
  }
  const auto volume = static_cast<double>(volume_of(result.parameters));
  expansion.observables["log_sign"] = of_log_sign(expansion.observables.extract("delta_f").mapped(), volume);
  std::erase_if(estimates, [](const RawEstimate& estimate) { return estimate.name == kLargeCarriers; });
  internal::assess(estimates, std::nullopt, result);
  add_log_sign(result);
  set_signs(Estimate(result.observables.at("log_sign")), result);
  if (mean_at(mu, [&](std::size_t baryons) { return sectors.has_giants(baryons) ? 1 : 0; }) > kHarmlessWeight)
    blame_large_carriers(result);
  if (mean_at(mu, [&](std::size_t baryons) { return sectors.is_trusted(baryons) ? 0 : 1; }) < kHarmlessWeight)
    return;
  result.diagnostics.push_back(
      {kExpansionDiverges, with_sign,
       "The expansion cannot be trusted: at baryon numbers that have weight here, its terms fall too slowly, "
       "or not at "
       "all. The carriers are dense there. A larger mass or a smaller beta helps, and so may a longer run."});
}

}  // namespace mdp::internal
