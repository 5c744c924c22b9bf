#pragma once

#include "chain/move.hpp"
#include "models/qcd/moves/surface_change.hpp"

// Moves that add a box all over a closed surface, or remove one, and so need no quarks. Either way is as
// likely, and SurfaceChange allows for how the surface was found.
namespace mdp::internal::qcd {

/// The faces of a cube, in more than two dimensions.
class CubeMove final : public Move {
 public:
  explicit CubeMove(System& system) : system_(system), change_(system) {}
  /// For a face that was chosen without a look at the flux.
  void update_beside(const Plaquette& face, Stream& stream);
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  System& system_;
  SurfaceChange change_;
};

/// The sides of a column of cubes around time. With a large gauge anisotropy the cubes themselves, which have
/// spatial faces, are too rare to lead there.
class TubeMove final : public Move {
 public:
  explicit TubeMove(System& system) : system_(system), change_(system) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  System& system_;
  SurfaceChange change_;
};

/// A plane that spans the torus.
class PlaneMove final : public Move {
 public:
  explicit PlaneMove(System& system) : system_(system), change_(system) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  System& system_;
  SurfaceChange change_;
};

}  // namespace mdp::internal::qcd
