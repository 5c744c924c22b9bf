#pragma once

#include <cmath>

#include "chain/model.hpp"
#include "core/point.hpp"

namespace mdp::internal::qed {

/// Loops take some hundred sweeps to grow from the dimers that a chain starts with.
inline std::uint64_t least_thermalization(const Parameters& /*point*/) {
  constexpr std::uint64_t kSweeps = 500;
  return kSweeps;
}

/// In passes. An electron loop that is rare is small, and the next few moves at its place remove it.
inline constexpr double kRareLoopStay = 4;

/// What one loop or one unit of flux on a plaquette changes their average by. Both estimators average over
/// such states, so that at small β each counts only with its weight, and at large β it hardly matters.
inline double plaquette_quantum(const Parameters& point) {
  const auto dimensions = static_cast<double>(point.lattice.size());
  const double plaquettes = static_cast<double>(volume_of(point)) * dimensions * (dimensions - 1) / 2;
  return (point.beta + std::pow(1 + 2 * point.mass, -4)) / std::pow(1 + point.beta, 2) / plaquettes;
}

const ChainKind& zero_link_chain();
const ChainKind& flux_chain();

}  // namespace mdp::internal::qed
