#pragma once

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/complex_field.hpp"

namespace mdp::internal {

/// A measured pass tries a global move once in this many, for it costs about as much as the pass itself.
inline constexpr int kPassesPerTwist = 8;

/// Phases for all links that do what local updates stop doing at large β: they add or remove one unit of
/// flux, spread evenly over the planes of one orientation, or else rotate the Polyakov loops of one axis. A
/// twist and its inverse are equally likely.
ComplexField random_twist(const Torus& torus, Stream& stream);

}  // namespace mdp::internal
