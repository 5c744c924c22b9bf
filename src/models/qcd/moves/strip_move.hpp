#pragma once

#include "chain/move.hpp"
#include "models/qcd/moves/strip_change.hpp"

namespace mdp::internal::qcd {

/// Makes, widens and removes strips of flux that run around the torus, between a quark and an antiquark or
/// two parts of a baryon. Plaquette moves get there only through lines that step aside, which heavy quarks
/// and those of a very anisotropic lattice hardly ever do. A strip is found by any of its faces.
class StripMove final : public Move {
 public:
  explicit StripMove(System& system, bool keeps_monomers = false)
      : system_(system), change_(system), options_{true, keeps_monomers} {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    const std::optional<Plaquette> face = PlaquetteChoice::draw(system_.flux, stream);
    if (!face) return;
    const int along = stream.below(2) == 0 ? face->mu : face->nu;
    const int boxes = 2 * stream.below(2) - 1;
    tally.add(change_.update({face->origin, along, face->mu + face->nu - along, boxes}, options_, stream));
  }

 private:
  System& system_;
  StripChange change_;
  StripChange::Options options_;
};

}  // namespace mdp::internal::qcd
