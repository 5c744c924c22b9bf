#pragma once

#include <vector>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "run/chain_run.hpp"

namespace mdp::internal {

/// The estimates and warnings of one point, from all its chains.
PointResult analyse_point(const Parameters& parameters, const std::vector<ChainOutcome>& chains);

/// The same for condensate_abs alone.
PointResult analyse_rung(const Parameters& parameters, const std::vector<ChainOutcome>& chains);

}  // namespace mdp::internal
