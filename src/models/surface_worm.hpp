#pragma once

#include <array>
#include <vector>

#include "gauge/flux_field.hpp"
#include "lattice/staggered_phases.hpp"
#include "matter/covering.hpp"
#include "matter/loop_worm.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

/// A loop worm that spans its own path with flux.
///
/// Plaquette moves alone are not ergodic: loops can fill a lattice with staircases that leave no plaquette an
/// alternative, and on a small lattice at large β these hold up to a per cent of the weight. This worm
/// reaches them. It runs with equal weights and closes only on a path that does not wind. Then p changes by
/// the surface that the path sweeps when it is combed back to the tail, axis by axis. The reversed worm
/// sweeps the opposite surface, so a Metropolis test on Π I_p is detailed balance.
class SurfaceWorm {
 public:
  SurfaceWorm(Covering& covering, FluxField& flux) : torus_(covering.torus()), flux_(flux), worm_(covering) {}

  /// Whether a worm from a random site changed the loops.
  bool move(Stream& stream);

  /// The factor by which that changed the sign.
  [[nodiscard]] int sign_change(const StaggeredPhases& phases) const { return worm_.sign_change(phases); }

 private:
  using Offset = std::array<int, kMaxDimensions>;

  void sweep_step(Site from, Direction direction, Offset& offset);

  const Torus& torus_;
  FluxField& flux_;
  LoopWorm worm_;
  std::vector<FluxField::Change> surface_;
};

}  // namespace mdp::internal
