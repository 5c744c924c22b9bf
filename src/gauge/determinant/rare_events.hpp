#pragma once

#include "chain/pass.hpp"
#include "core/point.hpp"

// The rare states of links that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal {

/// In trajectories, each of which renews the whole lattice.
inline constexpr double kRareModeStay = 4;

/// What a pair of the Dirac operator's modes at 0 adds to the condensate.
double condensate_of_zero_mode(const Parameters& point);

/// For one pair of modes near 0, which light quarks make rare but not negligible. At the end of the list.
void allow_for_low_modes(const Parameters& point, Pass& pass, Measurements& record);

}  // namespace mdp::internal
