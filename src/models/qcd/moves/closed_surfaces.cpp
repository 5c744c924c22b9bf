#include "models/qcd/moves/closed_surfaces.hpp"

#include <algorithm>
#include <array>

namespace mdp::internal::qcd {

void CubeMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = system_.torus;
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
  if (!face) return;
  Direction across = 0;
  do {
    across = stream.below(torus.directions());
  } while (axis_of(across) == face->mu || axis_of(across) == face->nu);
  const Site origin = orientation(across) > 0 ? face->origin : torus.neighbour(face->origin, across);
  std::array<int, 3> axes = {face->mu, face->nu, axis_of(across)};
  std::sort(axes.begin(), axes.end());

  change_.clear();
  int boxes = 2 * stream.below(2) - 1;
  for (int normal = 0; normal < 3; ++normal, boxes = -boxes) {
    const int mu = axes[normal == 0 ? 1 : 0];
    const int nu = axes[normal == 2 ? 1 : 2];
    change_.add_boxes({origin, mu, nu}, boxes);
    change_.add_boxes({torus.neighbour(origin, forward(axes[normal])), mu, nu}, -boxes);
  }
  tally.add(change_.try_closed(2, stream));
}

void PlaneMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = system_.torus;
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
  if (!face) return;
  auto [site, mu, nu] = *face;
  // The order of the faces decides that of the links, and has to be the same for the reverse move.
  for (const int axis : {mu, nu}) {
    while (torus.coordinate(site, axis) > 0) site = torus.neighbour(site, backward(axis));
  }
  change_.clear();
  const int boxes = 2 * stream.below(2) - 1;
  for (int i = 0; i < torus.extent(nu); ++i, site = torus.neighbour(site, forward(nu))) {
    for (int j = 0; j < torus.extent(mu); ++j, site = torus.neighbour(site, forward(mu)))
      change_.add_boxes({site, mu, nu}, boxes);
  }
  tally.add(change_.try_closed(0, stream));
}

}  // namespace mdp::internal::qcd
