#pragma once

#include <cstdint>

#include "chain/chain_kind.hpp"

namespace mdp::internal::qed {

/// In sweeps. Loops take some hundred to grow from the dimers that a chain starts with.
inline constexpr std::uint64_t kLeastThermalization = 500;

ChainKind zero_link_chain(const Parameters& point);
ChainKind flux_chain(const Parameters& point);

}  // namespace mdp::internal::qed
