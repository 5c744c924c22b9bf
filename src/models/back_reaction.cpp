#include "models/back_reaction.hpp"

#include <cmath>

#include "models/plaquette_loops.hpp"

namespace mdp::internal {
namespace {

/// Tests one plaquette's proposal, and if it passes, brings the loops and their links up to date.
bool test_plaquette(U1Sampler& gauge, const PlaquetteLinks& links, const std::array<Complex, 4>& change,
                    const PlaquetteLoops& touching, ElectronLoops& loops, Stream& stream) {
  std::array<Complex, 4> sources;
  std::array<Complex, 4> effective;
  std::array<Complex, 2> values;  // Ũ′(ℓ)/|Ũ(ℓ)|
  for (int j = 0; j < touching.count; ++j) values[j] = loops.loop(touching.labels[j]).phase;
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (touching.current[i] == 0) continue;
    const Complex old = gauge.effective_links().get(links[i]);
    sources[i] = gauge.sources().get(links[i]) + change[i];
    effective[i] = effective_link(sources[i]);
    values[touching.which[i]] *=
        oriented(effective[i] * std::conj(old), touching.current[i]) / squared_modulus(old);
  }

  double threshold = stream.uniform();
  double weight = 1;
  for (int j = 0; j < touching.count; ++j) {
    threshold *= std::abs(loops.loop(touching.labels[j]).phase.real());
    weight *= std::abs(values[j].real());
  }
  if (weight <= threshold) return false;

  for (std::size_t i = 0; i < links.size(); ++i) {
    if (touching.current[i] != 0) gauge.anticipate(links[i], sources[i], effective[i]);
  }
  for (int j = 0; j < touching.count; ++j) {
    loops.set_phase(touching.labels[j], values[j] / std::sqrt(squared_modulus(values[j])));
  }
  return true;
}

}  // namespace

void sweep_gauge_with_loops(U1Sampler& gauge, const Covering& covering, ElectronLoops& loops, Stream& stream,
                            MoveCount& tested) {
  gauge.propose();
  if (covering.loop_sites() > 0) {
    for_each_plaquette(covering.torus(), gauge,
                       [&](Site corner, const u1::Plane& plane, const PlaquetteLinks& links) {
                         const PlaquetteLoops touching(links, covering, loops);
                         if (touching.count == 0) return;
                         ++tested.attempts;
                         if (test_plaquette(gauge, links, gauge.proposed_change(plane, corner.index()),
                                            touching, loops, stream)) {
                           ++tested.accepted;
                         } else {
                           gauge.veto(plane, corner.index());
                         }
                       });
  }
  gauge.commit();
}

}  // namespace mdp::internal
