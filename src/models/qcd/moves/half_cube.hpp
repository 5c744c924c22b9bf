#pragma once

#include <array>

#include "models/qcd/moves/surface_change.hpp"

namespace mdp::internal::qcd {

/// The three faces of a cube that meet at one corner. A quark loop around their rim is a hexagon.
struct HalfCube {
  /// Of the half cubes with that face, each in both senses.
  static int ways_around(const Torus& torus) { return 8 * (torus.directions() - 4); }
  /// One of those.
  static HalfCube around(const Torus& torus, const Plaquette& face, int way);

  [[nodiscard]] int excited_faces(const ColourFlux& flux) const;
  /// Makes `change` that of a box on each face and a quark loop around the rim. Every other link of the rim,
  /// as `parity` chooses, gains a quark, and the rest lose one that ran against it. Returns whether those are
  /// there.
  bool propose(const ColourFlux& flux, int parity, SurfaceChange& change) const;

  Site corner;
  std::array<Direction, 3> edges;  ///< a face lies between each and the next, in the sense of the loop
};

}  // namespace mdp::internal::qcd
