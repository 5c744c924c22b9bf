#pragma once

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

// The rare states of QED that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::qed {

/// In passes. An electron loop that is rare is small, and the next few moves at its place remove it.
inline constexpr double kRareLoopStay = 4;

/// What one loop or one unit of flux on a plaquette changes their average by. Both estimators average over
/// such states, so that at small β each counts only with its weight, and at large β it hardly matters.
double plaquette_quantum(const Parameters& point);

// Checks for what was too rare to be more than bounded, and for what the errors do not allow for.
/// Where loops have weight.
void check_loops_appeared(PointResult& result);
/// With several flavours.
void check_isospin_changed(PointResult& result);
void check_wrapping_flux(PointResult& result);

}  // namespace mdp::internal::qed
