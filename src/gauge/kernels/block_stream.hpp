#pragma once

#include <array>
#include <cstdint>

#include "core/stream.hpp"
#include "gauge/complex_field.hpp"

namespace mdp::internal {

/// One xoshiro256++ stream for each site of a block, stored word by word.
struct BlockStream {
  explicit BlockStream(Stream& seeder) {
    for (std::uint64_t& word : state) word = seeder();
  }
  std::array<std::uint64_t, 4 * kBlock> state{};
};

}  // namespace mdp::internal
