#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "mdp/configuration.hpp"

namespace mdp::internal {

struct Snapshot : Configuration {
  /// Of the monomers, dimers, currents and loops.
  static constexpr std::size_t kBytesPerSite = 10;
};

/// Its fields in configurations.jsonl, without the braces around them. They come in pieces, because a large
/// lattice as one string or JSON tree would outweigh its chain.
void write_json_fields(const Configuration& snapshot, const std::function<void(std::string_view)>& write);

}  // namespace mdp::internal
