#pragma once

#include <vector>

#include "mdp/result.hpp"

// From values at fugacities λ > 0 to λ = −1, by a power series in u = (1 − λ)/2. Its terms at u = 1 are the
// orders of the expansion.
//
// A few rungs fix only the first terms, and those with errors that grow fast with the order. So this is a
// constrained fit: beyond the first term that depends on the carriers, each is expected to be smaller than
// the last by a ratio q, with either sign. What the rungs cannot tell of those terms is the truncation error.

namespace mdp::internal {

/// From here on the terms fall too slowly for a few of them to stand for the rest.
inline constexpr double kLargestRatio = 0.7;

/// One of several independent measurements. The first has λ = 1.
struct Rung {
  double fugacity;
  Estimate value;  ///< with an error
};

struct SeriesFit {
  Estimate value;
  Continuation evidence;
  /// The ratio of its terms as far as they stand out from the noise, and as far as they do so beyond doubt.
  double seen_ratio = 0;
  double proven_ratio = 0;
};

/// The value at λ = −1. The ratio is `least_ratio` unless the terms show a larger one.
SeriesFit continue_to_sign(const std::vector<Rung>& rungs, double least_ratio);

/// The integral over λ from −1 to 1, of a density of carriers that has a first term at order 0.
SeriesFit integrate_to_sign(const std::vector<Rung>& rungs);

/// For the observables of a point whose density of carriers has that seen ratio.
double ratio_of_observables(double ratio_of_density);

}  // namespace mdp::internal
