#pragma once

#include <algorithm>
#include <array>

#include "models/qcd/moves/surface_change.hpp"

namespace mdp::internal::qcd {

// Moves that add a box all over a closed surface, or remove one, and so need no quarks. Either way is as
// likely, and SurfaceChange allows for how the surface was found.

/// The faces of a cube, in more than two dimensions.
inline void update_cube(System& system, SurfaceChange& change, Stream& stream, MoveCount& count) {
  const Torus& torus = system.torus;
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system.flux, stream);
  if (!face) return;
  Direction across = 0;
  do {
    across = stream.below(torus.directions());
  } while (axis_of(across) == face->mu || axis_of(across) == face->nu);
  const Site origin = orientation(across) > 0 ? face->origin : torus.neighbour(face->origin, across);
  std::array<int, 3> axes = {face->mu, face->nu, axis_of(across)};
  std::sort(axes.begin(), axes.end());

  change.clear();
  int boxes = 2 * stream.below(2) - 1;
  for (int normal = 0; normal < 3; ++normal, boxes = -boxes) {
    const int mu = axes[normal == 0 ? 1 : 0];
    const int nu = axes[normal == 2 ? 1 : 2];
    change.add_boxes({origin, mu, nu}, boxes);
    change.add_boxes({torus.neighbour(origin, forward(axes[normal])), mu, nu}, -boxes);
  }
  ++count.attempts;
  count.accepted += change.try_closed(2, stream) ? 1 : 0;
}

/// A plane that spans the torus.
inline void update_plane(System& system, SurfaceChange& change, Stream& stream, MoveCount& count) {
  const Torus& torus = system.torus;
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system.flux, stream);
  if (!face) return;
  auto [site, mu, nu] = *face;
  // The order of the faces decides that of the links, and has to be the same for the reverse move.
  for (const int axis : {mu, nu}) {
    while (torus.coordinate(site, axis) > 0) site = torus.neighbour(site, backward(axis));
  }
  change.clear();
  const int boxes = 2 * stream.below(2) - 1;
  for (int i = 0; i < torus.extent(nu); ++i, site = torus.neighbour(site, forward(nu))) {
    for (int j = 0; j < torus.extent(mu); ++j, site = torus.neighbour(site, forward(mu)))
      change.add_boxes({site, mu, nu}, boxes);
  }
  ++count.attempts;
  count.accepted += change.try_closed(0, stream) ? 1 : 0;
}

}  // namespace mdp::internal::qcd
