#pragma once

#include <cmath>

#include "core/point.hpp"

// The real chemical potentials on which the weight of a point depends.
namespace mdp::internal {

/// Half the difference between those of two flavours. QED calls it "mu".
inline double opposite_mu(const Parameters& point) {
  return point.model == "qed" && point.flavours > 1 ? point.mu : mu_isospin(point);
}

/// The largest modulus that a flavour has. U(N) does not feel a μ that they share.
inline double largest_felt_mu(const Parameters& point) {
  return (point.group.special ? std::abs(point.mu) : 0) + std::abs(opposite_mu(point));
}

}  // namespace mdp::internal
