#pragma once

#include <map>

#include "mdp/result.hpp"

namespace mdp::internal {

/// The code of the warning that a ladder's chains have met both sides of a first-order transition.
inline constexpr const char* kBothPhases = "expansion_across_phases";

/// The result `own` at λ = 1, with all that is sign-weighted continued to λ = −1. It uses those of the
/// `others` that have been measured and resolve the sign of their large carriers. Without any, it withholds
/// those values.
PointResult continue_ladder(const PointResult& own, const std::map<double, const PointResult*>& others);

}  // namespace mdp::internal
