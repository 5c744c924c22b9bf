#pragma once

#include <vector>

#include "mdp/result.hpp"
#include "run/point_analysis.hpp"

namespace mdp::internal {

/// The results of multicanonical chains at each of `points`, which differ only in μ.
///
/// Every number is a smooth function of the sums of all chains. Its change when one bin is given a little
/// more weight is that bin's deviation, and the error follows from those as it does for a plain mean.
std::vector<PointResult> reweight(const std::vector<Parameters>& points,
                                  const std::vector<const ChainOutcome*>& chains);

}  // namespace mdp::internal
