#pragma once

#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/effort.hpp"
#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/plaquette_move.hpp"
#include "models/qcd/moves/quark_worm.hpp"
#include "models/qcd/moves/strip_move.hpp"
#include "quarks/mesons/meson_correlator.hpp"

namespace mdp::internal::qcd {

/// The moves of the flux while the mesonic worm is open.
///
/// The open worm's weight is that of the closed configuration with one of its monomers marked as the head.
/// So a move that keeps their number may be followed by marking any of those that it could have moved, if
/// the plaquette would be as likely to be chosen from there.
class OpenWormUpdates {
 public:
  OpenWormUpdates(System& system, const Effort& effort)
      : system_(system),
        effort_(effort),
        plaquette_(system),
        cube_(system),
        plane_(system),
        quark_worm_(system),
        line_(system),
        strip_(system, true) {}

  /// As GaugeSector::update_near.
  std::int64_t update_near(Site& head, Stream& stream, MesonCorrelator* correlator = nullptr);

 private:
  void update_anywhere(Stream& stream);

  System& system_;
  const Effort& effort_;
  PlaquetteMove plaquette_;
  CubeMove cube_;
  PlaneMove plane_;
  QuarkWorm quark_worm_;
  LineMove line_;
  StripMove strip_;
};

}  // namespace mdp::internal::qcd
