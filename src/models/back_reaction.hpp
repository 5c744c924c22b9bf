#pragma once

#include "gauge/u1_sampler.hpp"
#include "matter/covering.hpp"
#include "matter/electron_loops.hpp"
#include "mdp/result.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

/// One sweep of Q and R in the presence of loops. The pure-gauge sampler proposes every plaquette, and those
/// with a loop on one of their links are accepted in turn with the ratio of Π|Re Ũ(ℓ)|. Without this test the
/// chain would sample the quenched theory. `tested` counts those plaquettes.
void sweep_gauge_with_loops(U1Sampler& gauge, const Covering& covering, ElectronLoops& loops, Stream& stream,
                            MoveCount& tested);

}  // namespace mdp::internal
