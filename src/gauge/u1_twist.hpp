#pragma once

#include "lattice/complex_field.hpp"
#include "lattice/torus.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

/// Phases for all links that do what local updates stop doing at large β: they add or remove one unit of
/// flux, spread evenly over the planes of one orientation, or else rotate the Polyakov loops of one axis. A
/// twist and its inverse are equally likely.
ComplexField random_twist(const Torus& torus, Stream& stream);

}  // namespace mdp::internal
