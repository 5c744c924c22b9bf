#pragma once

#include "chain/move.hpp"
#include "models/qcd/moves/surface_change.hpp"
#include "quarks/loops/spanning_surface.hpp"

namespace mdp::internal::qcd {

/// A worm of single quarks that spans its own path with flux.
///
/// Where loops fill a lattice, they can form staircases that leave no plaquette an alternative. This worm
/// reaches them. It takes away one of the N quarks that arrive at its tail. The site that the quark came from
/// sends it in a random direction instead, where it displaces one of the N that arrive there, until it
/// arrives at the tail. The reversed worm starts from the same tail and sweeps the opposite surface, and the
/// two differ in probability only by the numbers of quarks that they could have picked. A path that winds has
/// no surface, but two that wind oppositely do, so half of the moves are two worms from neighbouring tails.
class QuarkWorm final : public Move {
 public:
  explicit QuarkWorm(System& system) : system_(system), change_(system) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  /// Returns whether it closed.
  bool run(Site tail, Stream& stream);
  /// Picks a slot of the site, and takes its quark away unless it is a monomer's.
  std::optional<Direction> displace(Site site, Stream& stream);
  void sweep(Site from, Direction direction);

  System& system_;
  SurfaceChange change_;
  Offset offset_{};
  double ratio_ = 1;
};

}  // namespace mdp::internal::qcd
