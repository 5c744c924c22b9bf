#pragma once

#include <vector>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "stats/mass_ladder.hpp"

// The zero-link sign, however small. ∂ln Z_abs/∂(2m) = V condensate_abs in any representation, and all agree
// as m → ∞. So, with no sign in the integrand,
//
//     Δf(zero-link) = Δf(flux) + ∫ [condensate_abs(flux) − condensate_abs(zero-link)] d(2m)   from 2m to ∞.
namespace mdp::internal {

MassLadder ladder_for(const Parameters& point);

struct Rung {
  const PointResult* flux;
  const PointResult* zero_link;
};

/// Turns a directly sampled zero-link point into an integrated one. `flux` is the same point in the flux
/// representation, which also supplies the sign-weighted observables.
void integrate_sign(const PointResult& flux, const std::vector<Rung>& rungs, PointResult& point);

}  // namespace mdp::internal
