#pragma once

#include <vector>

#include "core/torus.hpp"

namespace mdp::internal {

/// In the order of their indices.
struct AllSites {
  explicit AllSites(const Torus& torus);
  std::vector<Site> sites;
};

/// The sites in batches that hold no two neighbours: pieces of the even and the odd sublattice, or of three
/// where an extent is odd. Batches that follow each other lie close, so a sweep passes through memory once.
struct IndependentBatches {
  explicit IndependentBatches(const Torus& torus);
  std::vector<std::vector<Site>> batches;
};

}  // namespace mdp::internal
