#pragma once

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

// Baryons and holes that last for longer than the errors of a direct chain allow for.
namespace mdp::internal {

/// Whether a direct chain needs the LineBridge to end the stay of a static baryon.
bool needs_bridge(const Parameters& point);

/// A Check: warns of a chain that is stuck in one phase, or that may have missed lasting baryons or holes.
void check_missed_lines(PointResult& result);

}  // namespace mdp::internal
