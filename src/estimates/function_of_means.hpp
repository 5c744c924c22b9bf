#pragma once

#include <functional>
#include <vector>

#include "estimates/autocorrelation.hpp"
#include "estimates/ratio_estimate.hpp"
#include "series/bins.hpp"
#include "series/formula.hpp"
#include "series/joint_series.hpp"

// A smooth function of means is replaced by its tangent, which is itself a mean over the bins. Its error then
// comes from estimate_ratio, like every other.
namespace mdp::internal {

/// The function takes the mean of each column but the last, over that of the last.
/// There is no estimate unless it stays finite when any one of those moves by four of its errors.
RatioEstimate estimate_function(const std::vector<const JointSeries*>& chains,
                                const FunctionOfMeans& function);

/// Each column's sum over all bins of all chains.
std::vector<double> column_sums(const std::vector<Bins>& chains);

using FunctionsOfSums = std::function<std::vector<double>(const std::vector<double>& sums)>;

/// For each function, what it changes by for each bin that is given more weight, to first order.
std::vector<Histories> deviations_of(const std::vector<Bins>& chains, const FunctionsOfSums& functions);

/// The error of one function from its deviations, where the bins hold all the samples. The mean is 0.
RatioEstimate estimate_from_deviations(const Histories& deviations);

/// From those deviations, for more columns than bins. The estimates have no τ_int, and what is not finite has
/// no mean.
std::vector<RatioEstimate> estimate_functions(const std::vector<Bins>& chains,
                                              const FunctionsOfSums& functions);

}  // namespace mdp::internal
