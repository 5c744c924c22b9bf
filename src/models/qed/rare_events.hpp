#pragma once

#include "chain/move_sector.hpp"
#include "chain/pass.hpp"
#include "estimates/estimate_rules.hpp"
#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "quarks/rare_events.hpp"

// The rare states of QED that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::qed {

/// In passes. An electron loop that is rare is small, and the next few moves at its place remove it.
inline constexpr double kRareLoopStay = 4;

/// For one loop or one unit of flux more, at the end of a chain's list.
void allow_for_electrons(const Parameters& point, const Torus& torus, PossibleLoops possible, Pass& pass,
                         Measurements& record);

/// The planes and cubes of "flux".
std::vector<DueEvent> closed_surfaces(const Parameters& point);

// Checks for what was too rare to be more than bounded, and for what the errors do not allow for.
/// Where loops have weight.
void check_loops_appeared(PointResult& result);
/// With several flavours.
void check_isospin_changed(PointResult& result);

/// The sector of the move "plane".
MoveSector wrapping_flux();

}  // namespace mdp::internal::qed
