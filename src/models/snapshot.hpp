#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "lattice/staggered_phases.hpp"
#include "matter/covering.hpp"
#include "matter/loop.hpp"

namespace mdp::internal {

/// One configuration in the terms of configurations.jsonl.
struct Snapshot {
  struct Path {
    std::size_t start = 0;
    std::vector<std::int8_t> steps;  ///< ±(axis + 1)
    int sign = 1;
    int flavour = 0;
  };
  struct Mesons {
    std::vector<std::uint8_t> monomers;
    std::vector<std::uint8_t> dimers;
  };

  std::vector<int> lattice;
  int sign = 1;
  std::vector<std::uint8_t> monomers;  ///< by site
  std::vector<std::uint8_t> dimers;    ///< by link, d · site + axis
  std::vector<Path> loops;
  std::vector<Mesons> flavours;  ///< if there are several; `monomers` and `dimers` are then their sums
  std::vector<int> fluxes;       ///< by plaquette, in the flux representation
  // In the zero-link representation, the real and imaginary parts of √β Q by plaquette, and of its two √β R:
  std::vector<float> q;
  std::vector<float> r;
};

Snapshot take_snapshot(const Covering& covering, const StaggeredPhases& phases,
                       const std::function<int(const Loop&)>& sign_of);

/// One snapshot of those of all flavours.
Snapshot join_flavours(std::vector<Snapshot> flavours);

}  // namespace mdp::internal
