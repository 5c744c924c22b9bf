#pragma once

#include <array>

#include "gauge/u1_sampler.hpp"
#include "matter/covering.hpp"
#include "matter/electron_loops.hpp"

namespace mdp::internal {

/// How electron loops run along the links of one plaquette. Loops avoid each other, so there are at most two.
struct PlaquetteLoops {
  PlaquetteLoops(const PlaquetteLinks& links, const Covering& covering, const ElectronLoops& loops) {
    for (std::size_t i = 0; i < links.size(); ++i) {
      current[i] = covering.current(links[i]);
      if (current[i] == 0) continue;
      const int label = loops.label(links[i].origin);
      if (count == 0 || (count == 1 && label != labels[0])) labels[count++] = label;
      which[i] = label == labels[0] ? 0 : 1;
    }
  }

  int count = 0;
  std::array<int, 2> labels{};
  std::array<int, 4> current{};  ///< along each link's axis
  std::array<int, 4> which{};    ///< where there is a current, the index into `labels`
};

/// Calls visit(corner, plane, links) for every plaquette.
template <class Visit>
void for_each_plaquette(const Torus& torus, const U1Sampler& gauge, Visit&& visit) {
  for (const u1::Plane& plane : gauge.planes()) {
    torus.for_each_site(
        [&](Site corner) { visit(corner, plane, plaquette_links(torus, corner, plane.mu, plane.nu)); });
  }
}

}  // namespace mdp::internal
