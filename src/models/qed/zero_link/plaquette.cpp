#include "models/qed/zero_link/plaquette.hpp"

#include <cmath>

#include "models/qed/zero_link/plaquette_loops.hpp"

namespace mdp::internal::qed {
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

/// The state's weight with U_p inserted. A loop's two orientations meet the insertion differently.
double inserted_weight(const PlaquetteLoops& plaquette, const PlaquetteState& state) {
  Complex value = 1;
  std::array<Complex, 2> as_oriented = state.loops;
  std::array<Complex, 2> reversed = {std::conj(state.loops[0]), std::conj(state.loops[1])};
  for (std::size_t i = 0; i < plaquette.links.size(); ++i) {
    const Complex link = oriented(state.effective[i], kPlaquetteOrientations[i]);
    if (plaquette.current[i] == 0) {
      value *= link;
      continue;
    }
    const Complex against = link / squared_modulus(link);  // 1/Ũ†
    const Complex along =
        oriented(effective_square(state.sources[i]), kPlaquetteOrientations[i]) * std::conj(against);
    const bool runs_along = plaquette.current[i] == kPlaquetteOrientations[i];
    as_oriented[plaquette.which[i]] *= runs_along ? along : against;
    reversed[plaquette.which[i]] *= runs_along ? against : along;
  }
  for (int j = 0; j < plaquette.count; ++j) value *= (as_oriented[j] + reversed[j]) / 2.0;
  return value.real();
}

/// Given U, the old and the proposed Q and R are equally likely but for the loops' weight.
double with_passing_loops(const PlaquetteLoops& plaquette, PlaquetteState state,
                          const std::array<Complex, 4>& change) {
  const double own_sign = state.weight() < 0 ? -1 : 1;  // the caller's sign includes it
  const double inserted = inserted_weight(plaquette, state);
  const double weight = std::abs(state.weight());
  state.shift(plaquette, change, true);
  return own_sign * (inserted + inserted_weight(plaquette, state)) / (weight + std::abs(state.weight()));
}

}  // namespace

double zero_link_plaquette(const U1Sampler& gauge, const Covering& covering, const ElectronLoops& loops) {
  double sum = 0;
  for_each_plaquette(
      gauge, covering, loops,
      [&](std::size_t corner, const Plane& plane, const PlaquetteLoops& plaquette) {
        const auto& [links, count, labels, current, which] = plaquette;
        if (current[0] * current[1] * current[2] * current[3] != 0) {
          sum += filled_from_within(gauge, links, true);
        } else {
          sum +=
              with_passing_loops(plaquette, {plaquette, gauge, loops}, gauge.proposed_change(plane, corner));
        }
      },
      [&](const PlaquetteLinks& links) {
        const auto dimer = [&](std::size_t i) {
          return static_cast<unsigned>(covering.word(Site{links[i].origin}) ==
                                       Covering::dimer(forward(links[i].axis)));
        };
        const bool paired = ((dimer(0) & dimer(2)) | (dimer(1) & dimer(3))) != 0;
        sum += paired ? filled_from_within(gauge, links, false) : circulation(gauge, links).real();
      });
  return sum / static_cast<double>(covering.torus().volume() * gauge.planes().size());
}

}  // namespace mdp::internal::qed
