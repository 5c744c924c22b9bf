#pragma once

#include "gauge/u1_sampler.hpp"
#include "matter/covering.hpp"
#include "matter/electron_loops.hpp"

namespace mdp::internal {

/// The estimator of the plaquette in one configuration, to be weighted with its sign.
///
/// Inserting U_p turns a free link into Ũ, and a loop's link into ⟨U²⟩ or 1. Relative to the sampled weight,
/// a loop around the plaquette itself then gives 1/Ũ⁴: an event that is rare at small β, never happens at
/// β = 0, and yet contributes. It is therefore averaged with the two pairs of dimers that can replace it.
double zero_link_plaquette(const U1Sampler& gauge, const Covering& covering, const ElectronLoops& loops);

}  // namespace mdp::internal
