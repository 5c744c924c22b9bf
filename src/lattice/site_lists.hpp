#pragma once

#include <vector>

#include "lattice/torus.hpp"

namespace mdp::internal {

/// In the order of their indices.
std::vector<Site> all_sites(const Torus& torus);

/// The sites in batches that hold no two neighbours: pieces of the even and the odd sublattice, or of three
/// where an extent is odd. Batches that follow each other lie close, so a sweep passes through memory once.
std::vector<std::vector<Site>> independent_batches(const Torus& torus);

}  // namespace mdp::internal
