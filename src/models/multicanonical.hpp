#pragma once

#include <cstdint>

#include "mdp/parameters.hpp"

// What a multicanonical chain and the analysis of its measurements agree on.
namespace mdp::internal {

/// The one observable that has a history: the baryon number.
inline constexpr const char* kBaryonWalk = "baryon_number";
/// The move that counts the ways from empty to full, and back.
inline constexpr const char* kCrossings = "crossing";

std::int64_t full_baryon_number(const Parameters& parameters);

/// The μ that the moves sample, times the learned weights. Stored chains rely on it, so it is part of the
/// checkpoints' format.
double reference_mu(const Parameters& parameters);

}  // namespace mdp::internal
