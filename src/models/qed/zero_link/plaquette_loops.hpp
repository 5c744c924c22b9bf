#pragma once

#include <array>
#include <cmath>

#include "gauge/u1_sampler.hpp"
#include "models/qed/zero_link/electron_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// One plaquette, and how electron loops run along its links. Loops avoid each other, so there are at most
/// two.
struct PlaquetteLoops {
  PlaquetteLoops(const PlaquetteLinks& around, const Covering& covering, const ElectronLoops& loops)
      : links(around) {
    for (std::size_t i = 0; i < links.size(); ++i) {
      current[i] = covering.current(links[i]);
      if (current[i] == 0) continue;
      const int label = loops.label(links[i].origin);
      if (count == 0 || (count == 1 && label != labels[0])) labels[count++] = label;
      which[i] = label == labels[0] ? 0 : 1;
    }
  }

  PlaquetteLinks links;
  int count = 0;
  std::array<int, 2> labels{};
  std::array<int, 4> current{};  ///< along each link's axis
  std::array<int, 4> which{};    ///< where there is a current, the index into `labels`
};

/// All that depends on one plaquette's Q and R.
struct PlaquetteState {
  PlaquetteState(const PlaquetteLoops& plaquette, const U1Sampler& gauge, const ElectronLoops& electrons) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      sources[i] = gauge.sources().get(plaquette.links[i]);
      effective[i] = gauge.effective_links().get(plaquette.links[i]);
    }
    for (int j = 0; j < plaquette.count; ++j) loops[j] = electrons.loop(plaquette.labels[j]).phase;
  }

  /// Adds `change` to K on the links that loops use, or on all four.
  void shift(const PlaquetteLoops& plaquette, const std::array<Complex, 4>& change, bool free_links_too) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      if (plaquette.current[i] == 0 && !free_links_too) continue;
      const Complex old = effective[i];
      sources[i] += change[i];
      effective[i] = effective_link(sources[i]);
      if (plaquette.current[i] == 0) continue;
      loops[plaquette.which[i]] *=
          oriented(effective[i] * std::conj(old), plaquette.current[i]) / squared_modulus(old);
    }
  }

  /// Π Re Ũ(ℓ), in the units of `loops`.
  [[nodiscard]] double weight() const { return loops[0].real() * loops[1].real(); }

  std::array<Complex, 4> sources;
  std::array<Complex, 4> effective;
  std::array<Complex, 2> loops = {1, 1};  ///< Ũ(ℓ), over its modulus before any shift
};

/// Calls visit(corner, plane, plaquette) for every plaquette with a loop on one of its links, and
/// without_loop(links) for all others.
template <class Visit, class WithoutLoop>
void for_each_plaquette(const U1Sampler& gauge, const Covering& covering, const ElectronLoops& loops,
                        Visit&& visit, WithoutLoop&& without_loop) {
  const Torus& torus = covering.torus();
  for (const Plane& plane : gauge.planes()) {
    torus.for_each_site([&](Site corner) {
      const PlaquetteLinks links = plaquette_links(torus, corner, plane.mu, plane.nu);
      // Each link ends on one of these two corners.
      const Covering::Word either =
          covering.word(Site{links[1].origin}) | covering.word(Site{links[2].origin});
      if ((either & Covering::kLoopFlag) == 0) return without_loop(links);
      const PlaquetteLoops plaquette(links, covering, loops);
      if (plaquette.count == 0) return without_loop(links);
      visit(corner.index(), plane, plaquette);
    });
  }
}

}  // namespace mdp::internal::qed
