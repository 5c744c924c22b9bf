#include "models/qcd/moves/half_cube.hpp"

#include <utility>

namespace mdp::internal::qcd {

HalfCube HalfCube::around(const Torus& torus, const Plaquette& face, int way) {
  const std::array sides = {forward(face.mu) + (way & 1), forward(face.nu) + (way >> 1 & 1)};
  Site corner = face.origin;
  for (const Direction side : sides) {
    const Site beside = torus.neighbour(corner, opposite(side));
    corner = orientation(side) < 0 ? beside : corner;
  }
  Direction third = way >> 3;
  for (const int taken : {face.mu, face.nu}) third += axis_of(third) >= taken ? 2 : 0;
  const int sense = way >> 2 & 1;
  return {corner, {sides[sense], sides[1 - sense], third}};
}

int HalfCube::excited_faces(const ColourFlux& flux) const {
  unsigned faces = 0;
  for (std::size_t i = 0; i < 3; ++i) faces += flux.joined_to(corner, edges[i]) >> edges[(i + 1) % 3] & 1;
  return static_cast<int>(faces);
}

bool HalfCube::propose(const ColourFlux& flux, int parity, SurfaceChange& change) const {
  const Torus& torus = flux.torus();
  std::array<Site, 7> rim{torus.neighbour(corner, edges[0])};
  std::array<Direction, 6> steps{};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i] = i % 2 == 0 ? edges[(i / 2 + 1) % 3] : opposite(edges[i / 2]);
    rim[i + 1] = torus.neighbour(rim[i], steps[i]);
  }
  int fewest = 1;
  for (std::size_t i = 1 - parity; i < steps.size(); i += 2)
    fewest = std::min(fewest, flux.covering().quarks(rim[i + 1], opposite(steps[i])));
  if (fewest == 0) return false;

  change.clear();
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (static_cast<int>(i % 2) == parity) {
      change.add_quarks(rim[i], steps[i], 1);
    } else {
      change.add_quarks(rim[i + 1], opposite(steps[i]), -1);
    }
  }
  for (std::size_t i = 0; i < 3; ++i) {
    const Direction first = edges[i];
    const Direction second = edges[(i + 1) % 3];
    // The flux cancels the loop's circulation.
    change.add_boxes(flux.plaquette_at(corner, first, second),
                     orientation(first) * orientation(second) * (first < second ? -1 : 1));
  }
  return true;
}

}  // namespace mdp::internal::qcd
