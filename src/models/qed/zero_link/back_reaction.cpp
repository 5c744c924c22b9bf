#include "models/qed/zero_link/back_reaction.hpp"

#include <cmath>

#include "gauge/u1_twist.hpp"
#include "models/qed/zero_link/plaquette_loops.hpp"

namespace mdp::internal::qed {

namespace {

int carriers_gained(const PlaquetteLoops& plaquette, const PlaquetteState& state,
                    const ElectronLoops& loops) {
  int change = 0;
  for (int j = 0; j < plaquette.count && loops.fugacity() != nullptr; ++j) {
    ElectronLoop loop = loops.loop(plaquette.labels[j]);
    change -= loops.carriers_in(loop);
    loop.phase = state.loops[j];
    change += loops.carriers_in(loop);
  }
  return change;
}

}  // namespace

void test_proposal(U1Sampler& gauge, const Covering& covering, ElectronLoops& loops, Stream& stream,
                   MoveCount& tested) {
  if (covering.loop_sites() == 0) return;
  for_each_plaquette(
      gauge, covering, loops,
      [&](std::size_t corner, const Plane& plane, const PlaquetteLoops& plaquette) {
        ++tested.attempts;
        PlaquetteState state(plaquette, gauge, loops);
        const double threshold = stream.uniform() * std::abs(state.weight());
        state.shift(plaquette, gauge.proposed_change(plane, corner), false);
        if (std::abs(state.weight()) <= threshold ||
            !loops.admits(carriers_gained(plaquette, state, loops), stream)) {
          gauge.veto(plane, corner);
          return;
        }
        ++tested.accepted;
        for (std::size_t i = 0; i < plaquette.links.size(); ++i) {
          gauge.anticipate(plaquette.links[i], state.sources[i], state.effective[i]);
        }
        for (int j = 0; j < plaquette.count; ++j) {
          loops.set_phase(plaquette.labels[j], state.loops[j] / std::sqrt(squared_modulus(state.loops[j])));
        }
      },
      [](const PlaquetteLinks& /*always_accepted*/) {});
}

void test_twist(U1Sampler& gauge, const Torus& torus, ElectronLoops& loops, Stream& stream,
                MoveCount& tested) {
  ++tested.attempts;
  const double action = gauge.propose_twist(random_twist(torus, stream));
  if (stream.uniform() >= std::exp(action)) return;
  loops.refresh();
  const double before = loops.log_weight();
  gauge.commit();
  loops.refresh();
  if (stream.uniform() < std::exp(loops.log_weight() - before)) {
    ++tested.accepted;
    return;
  }
  gauge.commit();
  loops.refresh();
}

}  // namespace mdp::internal::qed
