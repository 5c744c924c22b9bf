#pragma once

#include "core/stream.hpp"
#include "gauge/u1_sampler.hpp"
#include "mdp/result.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The loops' say in a sweep of Q and R, between propose() and commit(). Each plaquette with a loop on one of
/// its links is accepted in turn with the ratio of Π|Re Ũ(ℓ)|, and counted in `tested`. Without this test the
/// chain would sample the quenched theory.
void test_proposal(U1Sampler& gauge, const Covering& covering, ElectronLoops& loops, Stream& stream,
                   MoveCount& tested);

/// After a sweep: one Metropolis test of a random twist of all links, on Wilson's action and then on the
/// loops.
void test_twist(U1Sampler& gauge, const Torus& torus, ElectronLoops& loops, Stream& stream,
                MoveCount& tested);

}  // namespace mdp::internal::qed
