#include "models/qcd/moves/hexagon_move.hpp"

#include <algorithm>

namespace mdp::internal::qcd {
namespace {

/// For each blind one. A hexagon weighs so little that even then one is seldom refused its removal.
constexpr int kDrawsByFlux = 8;

}  // namespace

HexagonMove::HalfCube HexagonMove::draw_around(const Plaquette& face, Stream& stream) const {
  const Torus& torus = system_.torus;
  const int drawn = stream.below(8);
  HalfCube half{face.origin, {forward(face.mu) + (drawn & 1), forward(face.nu) + (drawn >> 1 & 1)}};
  for (const Direction edge : {half.edges[0], half.edges[1]}) {
    if (orientation(edge) < 0) half.corner = torus.neighbour(half.corner, opposite(edge));
  }
  if (drawn >= 4) std::swap(half.edges[0], half.edges[1]);
  half.edges[2] = stream.below(torus.directions() - 4);
  for (const int taken : {face.mu, face.nu}) half.edges[2] += axis_of(half.edges[2]) >= taken ? 2 : 0;
  return half;
}

int HexagonMove::excited_faces(const HalfCube& half) const {
  unsigned faces = 0;
  for (std::size_t i = 0; i < 3; ++i)
    faces += system_.flux.joined_to(half.corner, half.edges[i]) >> half.edges[(i + 1) % 3] & 1;
  return static_cast<int>(faces);
}

bool HexagonMove::add_rim(const HalfCube& half, int parity) {
  const Torus& torus = system_.torus;
  Site site = torus.neighbour(half.corner, half.edges[0]);
  for (int i = 0; i < 6; ++i) {
    const Direction step = i % 2 == 0 ? half.edges[(i / 2 + 1) % 3] : opposite(half.edges[i / 2]);
    const Site next = torus.neighbour(site, step);
    if (i % 2 == parity) {
      change_.add_quarks(site, step, 1);
    } else if (system_.flux.covering().quarks(next, opposite(step)) > 0) {
      change_.add_quarks(next, opposite(step), -1);
    } else {
      return false;
    }
    site = next;
  }
  return true;
}

double HexagonMove::chance(int excited, std::size_t all_excited) const {
  if (excited == 0) return 1 / static_cast<double>(system_.flux.plaquettes());
  return excited == 3 ? kDrawsByFlux / static_cast<double>(all_excited) : 0;
}

void HexagonMove::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  const ColourFlux& flux = system_.flux;
  const std::size_t all = flux.excited().size();
  const int before = stream.below(kDrawsByFlux + 1) == 0 ? 0 : 3;
  ++tally.attempts;
  if (before > 0 && all == 0) return;
  const HalfCube half =
      draw_around(before == 0 ? PlaquetteChoice::any(flux, stream)
                              : flux.excited()[stream.below(static_cast<int>(all))].plaquette,
                  stream);
  change_.clear();
  if (excited_faces(half) != before || !add_rim(half, stream.below(2))) return;
  for (std::size_t i = 0; i < 3; ++i) {
    const Direction first = half.edges[i];
    const Direction second = half.edges[(i + 1) % 3];
    // The flux cancels the loop's circulation.
    change_.add_boxes(flux.plaquette_at(half.corner, first, second),
                      orientation(first) * orientation(second) * (first < second ? -1 : 1));
  }
  const auto chances = [&](const std::vector<Surface::Face>& faces) {
    const auto after = static_cast<int>(std::count_if(
        faces.begin(), faces.end(), [](const Surface::Face& face) { return !face.after.is_trivial(); }));
    return chance(after, all + after - before) / chance(before, all);
  };
  tally.accepted += change_.try_bounded(chances, stream) ? 1 : 0;
}

}  // namespace mdp::internal::qcd
