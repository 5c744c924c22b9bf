#pragma once

#include <string>
#include <vector>

#include "estimates/assessment.hpp"
#include "estimates/estimate_rules.hpp"
#include "estimates/totals.hpp"
#include "mdp/result.hpp"
#include "series/formula.hpp"
#include "series/measurements.hpp"

// Estimates of the very ensemble that the chains have sampled.
namespace mdp::internal {

/// One observable, from its own series. `rare_stay` is the sweeps for which a rare state may last.
RawEstimate estimate_series(const ChainRecords& chains, const std::string& name,
                            const DeclaredObservable& declared, double rare_stay);

using HistogramOf = const LoopHistogram& (Measurements::*)() const;
/// Of every kind that any chain has seen. Without `has_sign` the sign-weighted counts are withheld.
std::map<LoopHistogram::Kind, LoopCount> estimate_counts(const ChainRecords& chains, HistogramOf histogram,
                                                         bool has_sign);

/// Every observable, formula and kind of loop, with the statistical diagnostics.
PointResult estimate_directly(const Parameters& point, const ChainRecords& chains,
                              const EstimateRules& rules);

}  // namespace mdp::internal
