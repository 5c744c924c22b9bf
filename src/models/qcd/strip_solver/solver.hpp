#pragma once

#include "chain/model.hpp"

namespace mdp::internal::qcd {

/// A transfer matrix for two-dimensional lattices with an extent of 2. docs/validation.md has the method.
ExactSolver solver();

namespace transfer {

/// The solver leaves out the states whose estimated share of Z is smaller. This keeps the error of
/// an observable below 1e-7 of its value, or of 0.01 if that is larger.
inline constexpr double kCutoff = 2e-9;

/// The solver with another cutoff, by which the tests measure the error of its own.
PointResult solve_with_cutoff(const Parameters& point, double cutoff);

}  // namespace transfer
}  // namespace mdp::internal::qcd
