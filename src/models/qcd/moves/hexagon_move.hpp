#pragma once

#include "chain/move.hpp"
#include "models/qcd/moves/half_cube.hpp"

namespace mdp::internal::qcd {

/// Adds a box on the three faces of a cube that meet at one corner, and a quark loop around their rim.
///
/// These hexagons are the core of most negative carriers. A plaquette move can shrink one only when a monomer
/// comes by, which makes their number the slowest mode. Here one trades places with three dimers at once.
///
/// Three trivial faces are found blindly, and three excited ones from one of them. The test has the ratio of
/// those chances, and refuses a change to any other state, which could not be found again.
class HexagonMove final : public Move {
 public:
  explicit HexagonMove(System& system) : system_(system), change_(system) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  /// Of finding a half cube with that many excited faces, among `all_excited`, up to a constant.
  [[nodiscard]] double chance(int excited, std::size_t all_excited) const;

  System& system_;
  SurfaceChange change_;
};

}  // namespace mdp::internal::qcd
