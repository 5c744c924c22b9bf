#pragma once

#include <vector>

#include "mdp/result.hpp"

// From values at fugacities λ > 0 to λ = −1, by a power series in u = (1 − λ)/2. Its terms at u = 1 are the
// orders of the expansion.
//
// A few rungs fix only the first terms, and those with errors that grow fast with the order. So this is a
// constrained fit: beyond the first term that depends on the carriers, each is expected to be a multiple of
// the last, to within a width that falls by a ratio q from term to term. What the rungs cannot tell of those
// terms is the truncation error.

namespace mdp::internal {

/// From here on the terms fall too slowly for a few of them to stand for the rest.
inline constexpr double kLargestRatio = 0.7;

/// One of several independent measurements. The first has λ = 1.
struct Rung {
  double fugacity;
  Estimate value;  ///< with an error
};

/// How the terms of a series follow each other.
struct Fall {
  double trend = 0;  ///< the multiple of the last term that the next is expected to be
  double ratio = 0;  ///< q
};

struct SeriesFit {
  Estimate value;
  Continuation evidence;
  bool diverges = false;  ///< its terms show a ratio above kLargestRatio
};

/// The value at λ = −1. Its ratio is the expected one, unless the terms show a larger one.
SeriesFit continue_to_sign(const std::vector<Rung>& rungs, Fall expected);

/// The integral over λ from −1 to 1, of a density of carriers. That has a first term at order 0. `crowding`
/// is the links of the negative carriers at λ = 1, for each site.
SeriesFit integrate_to_sign(const std::vector<Rung>& densities, double crowding);

/// An observable is a derivative of ln Z, so its terms from order 1 on fall as the density's do from order 0.
/// Those are known far better.
Fall fall_of_observables(const std::vector<Rung>& densities, double crowding);

}  // namespace mdp::internal
