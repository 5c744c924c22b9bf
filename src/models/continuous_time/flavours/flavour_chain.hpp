#pragma once

#include "chain/chain_kind.hpp"

namespace mdp::internal::continuous_time {

/// Gives a kind the chains of two flavours, and what they add to those of one.
void complete_for_two_flavours(const Parameters& point, ChainKind& kind);

}  // namespace mdp::internal::continuous_time
