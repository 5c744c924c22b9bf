#include "models/qcd/moves/closed_surfaces.hpp"

#include <algorithm>
#include <array>

namespace mdp::internal::qcd {
namespace {

struct Cube {
  Site origin;
  std::array<int, 3> axes;
};

/// Any of those with that face.
Cube cube_beside(const Torus& torus, const Plaquette& face, Stream& stream) {
  Direction across = 0;
  do {
    across = stream.below(torus.directions());
  } while (axis_of(across) == face.mu || axis_of(across) == face.nu);
  Cube cube{orientation(across) > 0 ? face.origin : torus.neighbour(face.origin, across),
            {face.mu, face.nu, axis_of(across)}};
  std::sort(cube.axes.begin(), cube.axes.end());
  return cube;
}

/// Those across its first `normals` axes.
void add_faces(const Torus& torus, const Cube& cube, int normals, int boxes, SurfaceChange& change) {
  for (int normal = 0; normal < normals; ++normal, boxes = -boxes) {
    const int mu = cube.axes[normal == 0 ? 1 : 0];
    const int nu = cube.axes[normal == 2 ? 1 : 2];
    change.add_boxes({cube.origin, mu, nu}, boxes);
    change.add_boxes({torus.neighbour(cube.origin, forward(cube.axes[normal])), mu, nu}, -boxes);
  }
}

}  // namespace

void CubeMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
  if (!face) return;
  const Cube cube = cube_beside(system_.torus, *face, stream);
  change_.clear();
  add_faces(system_.torus, cube, 3, 2 * stream.below(2) - 1, change_);
  tally.add(change_.try_closed(2, stream));
}

void CubeMove::update_beside(const Plaquette& face, Stream& stream) {
  change_.clear();
  add_faces(system_.torus, cube_beside(system_.torus, face, stream), 3, 2 * stream.below(2) - 1, change_);
  change_.try_closed(2, stream, false);
}

void TubeMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = system_.torus;
  const int time = torus.time_axis();
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
  if (!face || face->nu != time) return;
  Cube cube = cube_beside(torus, *face, stream);
  cube.origin = first_along(torus, cube.origin, time);
  change_.clear();
  const int boxes = 2 * stream.below(2) - 1;
  for (int t = 0; t < torus.extent(time); ++t, cube.origin = torus.neighbour(cube.origin, forward(time)))
    add_faces(torus, cube, 2, boxes, change_);
  tally.add(change_.try_closed(0, stream));
}

void PlaneMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const Torus& torus = system_.torus;
  const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
  if (!face) return;
  auto [site, mu, nu] = *face;
  site = first_along(torus, first_along(torus, site, mu), nu);
  change_.clear();
  const int boxes = 2 * stream.below(2) - 1;
  for (int i = 0; i < torus.extent(nu); ++i, site = torus.neighbour(site, forward(nu))) {
    for (int j = 0; j < torus.extent(mu); ++j, site = torus.neighbour(site, forward(mu)))
      change_.add_boxes({site, mu, nu}, boxes);
  }
  tally.add(change_.try_closed(0, stream));
}

}  // namespace mdp::internal::qcd
