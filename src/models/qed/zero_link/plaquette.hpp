#pragma once

#include "gauge/u1_sampler.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The estimator of the plaquette in one configuration, to be weighted with its sign. Call it right after
/// propose().
///
/// Inserting U_p turns a free link into Ũ, and a loop's link into ⟨U²⟩ or 1. Dividing that by the sampled
/// weight has two poles, and each is removed by averaging over states that the chain holds in a known ratio:
///  - A loop around the plaquette itself gives 1/Ũ⁴. It is rare at small β and absent at β = 0, and yet it
///    contributes. It is averaged with the two pairs of dimers that can replace it.
///  - A passing loop gives 1/Re Ũ(ℓ), of infinite variance. It is averaged with the proposed Q and R.
double zero_link_plaquette(const U1Sampler& gauge, const Covering& covering, const ElectronLoops& loops);

}  // namespace mdp::internal::qed
