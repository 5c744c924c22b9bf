#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "core/staggered_phases.hpp"
#include "matter/covering.hpp"
#include "matter/loop.hpp"
#include "mdp/configuration.hpp"

namespace mdp::internal {

struct Snapshot : Configuration {
  /// Of the monomers, dimers and loops.
  static constexpr std::size_t kBytesPerSite = 6;
};

/// Without any loops.
Snapshot snapshot_of_mesons(const Covering& covering);
Snapshot::Path path_of(const Covering& covering, const StaggeredPhases& phases, Site start, int sign);

Snapshot take_snapshot(const Covering& covering, const StaggeredPhases& phases,
                       const std::function<int(const Loop&)>& sign_of);

/// One snapshot of those of all flavours.
Snapshot join_flavours(std::vector<Snapshot> flavours);

/// Its fields in configurations.jsonl, without the braces around them. They come in pieces, because a large
/// lattice as one string or JSON tree would outweigh its chain.
void write_json_fields(const Configuration& snapshot, const std::function<void(std::string_view)>& write);

}  // namespace mdp::internal
