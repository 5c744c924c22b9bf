#pragma once

#include "chain/rate.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/complex_field.hpp"

namespace mdp::internal {

/// Of a global move of the links. A random start has flux to lose before it is measured, so thermalization
/// tries one in every pass. Later it is rarer, for it costs about as much as the pass itself.
inline Rate rate_of_twists() {
  constexpr int kPassesPerTwist = 8;
  return Rate::drawn([](Phase phase, Stream& stream) {
    return phase == Phase::kThermalizing || stream.below(kPassesPerTwist) == 0 ? 1 : 0;
  });
}

/// Phases for all links that do what local updates stop doing at large β: they add or remove one unit of
/// flux, spread evenly over the planes of one orientation, or else rotate the Polyakov loops of one axis. A
/// twist and its inverse are equally likely.
ComplexField random_twist(const Torus& torus, Stream& stream);

}  // namespace mdp::internal
