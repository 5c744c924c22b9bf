#include "models/qcd/moves/hexagon_move.hpp"

#include <algorithm>

namespace mdp::internal::qcd {
namespace {

/// For each blind one. A hexagon weighs so little that even then one is seldom refused its removal.
constexpr int kDrawsByFlux = 8;

}  // namespace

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
  const Plaquette found = before == 0 ? PlaquetteChoice::any(flux, stream)
                                      : flux.excited()[stream.below(static_cast<int>(all))].plaquette;
  const int way = stream.below(2 * HalfCube::ways_around(system_.torus));
  const HalfCube half = HalfCube::around(system_.torus, found, way / 2);
  if (half.excited_faces(flux) != before || !half.propose(flux, way % 2, change_)) return;
  const auto chances = [&](const std::vector<Surface::Face>& faces) {
    const auto after = static_cast<int>(std::count_if(
        faces.begin(), faces.end(), [](const Surface::Face& face) { return !face.after.is_trivial(); }));
    return chance(after, all + after - before) / chance(before, all);
  };
  tally.accepted += change_.try_bounded(chances, stream) ? 1 : 0;
}

}  // namespace mdp::internal::qcd
