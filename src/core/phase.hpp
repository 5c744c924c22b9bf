#pragma once

#include <algorithm>
#include <cstddef>

namespace mdp::internal {

/// Moves may tune themselves only while thermalizing: afterwards that would bias the chain.
enum class Phase { kThermalizing, kMeasuring };

/// A small lattice is passed over several times in a sweep, so that bookkeeping does not dominate.
inline std::size_t passes_per_sweep(std::size_t volume) {
  constexpr std::size_t kFewestSitesPerSweep = 64;
  return std::max<std::size_t>(kFewestSitesPerSweep / volume, 1);
}

}  // namespace mdp::internal
