#include "models/qcd/moves/open_worm_updates.hpp"

#include <algorithm>
#include <array>

namespace mdp::internal::qcd {

std::int64_t OpenWormUpdates::update_near(Site& head, Stream& stream, MesonCorrelator* correlator) {
  // What an update costs an open mesonic worm. It is counted low, or a pass would have too few worms.
  constexpr std::int64_t kStepsPerUpdate = 30;
  if (stream.uniform() >= effort_.open_updates()) return 0;
  const int kind = stream.below(8);
  if (kind == 0) {
    update_anywhere(stream);
    return kStepsPerUpdate;
  }
  const bool moves_head = kind >= 4;
  Site site = head;
  if (!moves_head)
    site = kind == 1 ? system_.torus.random_site(stream())
                     : system_.torus.neighbour(head, stream.below(system_.torus.directions()));
  const Plaquette plaquette = PlaquetteChoice::around(system_.flux, site, stream);
  const std::array sites = corners_of(system_.torus, plaquette);
  if (!moves_head && std::ranges::count(sites, head) > 0) return kStepsPerUpdate;

  if (correlator != nullptr) correlator->follow(sites, head, -1);
  plaquette_.update(plaquette, {.keeps_monomers = true}, stream);
  if (moves_head) {
    std::array<double, 4> monomers{};
    std::transform(sites.begin(), sites.end(), monomers.begin(),
                   [&](Site own) { return system_.flux.covering().monomers(own); });
    head = sites[stream.draw_index(monomers)];
  }
  if (correlator != nullptr) correlator->follow(sites, head, 1);
  return kStepsPerUpdate;
}

/// The worm cannot open on a frozen link. So sources inside a closed surface or beside a winding loop are
/// reached only if those come and go while it is open.
void OpenWormUpdates::update_anywhere(Stream& stream) {
  const auto attempt = [&](Move& move) {
    Tally uncounted;
    move.attempt(Phase::kMeasuring, stream, uncounted);
  };
  const double scale = effort_.plaquette_moves();
  const int kind = stream.below(5);
  if (kind == 0) {
    attempt(quark_worm_);
  } else if (kind == 1) {
    if (stream.uniform() * scale < effort_.plane_moves()) attempt(plane_);
  } else if (kind == 2) {
    if (system_.torus.dimensions() > 2) attempt(cube_);
  } else if (kind == 3) {
    attempt(strip_);
  } else if (stream.uniform() * scale < effort_.line_moves()) {
    line_.update(stream, &plaquette_.massless_weights());
  }
}

}  // namespace mdp::internal::qcd
