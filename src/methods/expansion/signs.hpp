#pragma once

#include "mdp/result.hpp"

namespace mdp::internal {

/// The code of the warning that a series cannot be trusted.
inline constexpr const char* kExpansionDiverges = "expansion_diverges";

/// Gives a point its sign, log_sign and delta_f, from the logarithm.
void set_signs(const Estimate& log_sign, PointResult& point);

/// For a point whose sign is a direct average, or that has none.
void add_log_sign(PointResult& point);

/// Of a run on a ladder.
bool has_giant_carriers(const PointResult& run);

/// Turns a point's sign_unresolved into a warning that giant carriers are the cause.
void blame_large_carriers(PointResult& point);

}  // namespace mdp::internal
