#include "models/zero_link_plaquette.hpp"

#include <cmath>

#include "models/plaquette_loops.hpp"

namespace mdp::internal {
namespace {

/// Π Ũ around the plaquette.
Complex circulation(const U1Sampler& gauge, const PlaquetteLinks& links) {
  const ComplexField& effective = gauge.effective_links();
  return effective.get(links[0]) * effective.get(links[1]) *
         std::conj(effective.get(links[2]) * effective.get(links[3]));
}

/// The average over the three ways to fill the plaquette's corners from within: two pairs of dimers of weight
/// 1, and the loop of weight 2 Re Ũ(p).
double filled_from_within(const U1Sampler& gauge, const PlaquetteLinks& links, bool is_loop) {
  const double cosine = circulation(gauge, links).real();
  Complex squares = 1;
  for (std::size_t i = 0; i < links.size(); ++i) {
    squares *= oriented(effective_square(gauge.sources().get(links[i])), kPlaquetteOrientations[i]);
  }
  const double own_sign = is_loop && cosine < 0 ? -1 : 1;  // the caller's sign includes it
  return own_sign * (2 * cosine + 1 + squares.real()) / (2 + 2 * std::abs(cosine));
}

/// A plaquette that loops pass along. Each loop's two orientations meet the insertion differently.
double with_passing_loops(const U1Sampler& gauge, const PlaquetteLinks& links, const PlaquetteLoops& touching,
                          const ElectronLoops& loops) {
  Complex value = 1;
  std::array<Complex, 2> as_oriented = {1, 1};
  std::array<Complex, 2> reversed = {1, 1};
  for (std::size_t i = 0; i < links.size(); ++i) {
    const Complex link = oriented(gauge.effective_links().get(links[i]), kPlaquetteOrientations[i]);
    if (touching.current[i] == 0) {
      value *= link;
      continue;
    }
    const Complex against = link / squared_modulus(link);  // 1/Ũ†
    const Complex along =
        oriented(effective_square(gauge.sources().get(links[i])), kPlaquetteOrientations[i]) *
        std::conj(against);
    const bool runs_along = touching.current[i] == kPlaquetteOrientations[i];
    as_oriented[touching.which[i]] *= runs_along ? along : against;
    reversed[touching.which[i]] *= runs_along ? against : along;
  }
  for (int j = 0; j < touching.count; ++j) {
    const Complex phase = loops.loop(touching.labels[j]).phase;
    value *= (phase * as_oriented[j] + std::conj(phase) * reversed[j]) / (2 * phase.real());
  }
  return value.real();
}

}  // namespace

double zero_link_plaquette(const U1Sampler& gauge, const Covering& covering, const ElectronLoops& loops) {
  double sum = 0;
  for_each_plaquette(covering.torus(), gauge, [&](Site, const u1::Plane&, const PlaquetteLinks& links) {
    const PlaquetteLoops touching(links, covering, loops);
    const auto dimer = [&](std::size_t i) { return covering.dimers(links[i]) != 0; };
    const auto& current = touching.current;
    if (touching.count == 0) {
      const bool paired = (dimer(0) && dimer(2)) || (dimer(1) && dimer(3));
      sum += paired ? filled_from_within(gauge, links, false) : circulation(gauge, links).real();
    } else if (current[0] * current[1] * current[2] * current[3] != 0) {
      sum += filled_from_within(gauge, links, true);
    } else {
      sum += with_passing_loops(gauge, links, touching, loops);
    }
  });
  return sum / static_cast<double>(covering.torus().volume() * gauge.planes().size());
}

}  // namespace mdp::internal
