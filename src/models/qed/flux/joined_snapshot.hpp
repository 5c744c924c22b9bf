#pragma once

#include <vector>

#include "series/snapshot.hpp"

namespace mdp::internal::qed {

/// One snapshot of those of all flavours.
inline Snapshot join_flavours(std::vector<Snapshot> flavours) {
  if (flavours.size() == 1) return std::move(flavours.front());
  Snapshot all;
  all.lattice = flavours.front().lattice;
  all.monomers.resize(flavours.front().monomers.size());
  all.dimers.resize(flavours.front().dimers.size());
  all.currents.resize(all.dimers.size());
  for (Snapshot& own : flavours) {
    all.sign *= own.sign;
    for (std::size_t site = 0; site < all.monomers.size(); ++site) all.monomers[site] += own.monomers[site];
    for (std::size_t link = 0; link < all.dimers.size(); ++link) {
      all.dimers[link] += own.dimers[link];
      all.currents[link] = static_cast<std::int8_t>(all.currents[link] + own.currents[link]);
    }
    for (Snapshot::Path& loop : own.loops) {
      loop.flavour = static_cast<int>(all.flavours.size());
      all.loops.push_back(std::move(loop));
    }
    all.flavours.push_back({std::move(own.monomers), std::move(own.dimers)});
  }
  return all;
}

}  // namespace mdp::internal::qed
