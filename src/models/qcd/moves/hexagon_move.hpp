#pragma once

#include <array>

#include "chain/move.hpp"
#include "models/qcd/moves/surface_change.hpp"

namespace mdp::internal::qcd {

/// Adds a box on the three faces of a cube that meet at one corner, and a quark loop around their rim.
///
/// These hexagons are the core of most negative carriers. A plaquette move can shrink one only when a monomer
/// comes by, which makes their number the slowest mode. Here one trades places with three dimers at once.
///
/// Three trivial faces are found blindly, and three excited ones from one of them. The test has the ratio of
/// those chances, and refuses a change to any other state, which could not be found again. Along the rim,
/// every other link gains a quark and the rest lose one that ran against it; either set is as likely.
class HexagonMove final : public Move {
 public:
  explicit HexagonMove(System& system) : system_(system), change_(system) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  /// Its faces lie between each direction and the next, in the sense of the loop.
  struct HalfCube {
    Site corner;
    std::array<Direction, 3> edges;
  };

  [[nodiscard]] HalfCube draw_around(const Plaquette& face, Stream& stream) const;
  [[nodiscard]] int excited_faces(const HalfCube& half) const;
  /// Returns whether the quarks that it has to take are there.
  bool add_rim(const HalfCube& half, int parity);
  /// Of finding a half cube with that many excited faces, among `all_excited`, up to a constant.
  [[nodiscard]] double chance(int excited, std::size_t all_excited) const;

  System& system_;
  SurfaceChange change_;
};

}  // namespace mdp::internal::qcd
