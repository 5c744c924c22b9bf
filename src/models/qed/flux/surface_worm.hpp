#pragma once

#include <vector>

#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "models/qed/flux/flux_field.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/covering.hpp"
#include "quarks/loops/loop_worm.hpp"
#include "quarks/loops/spanning_surface.hpp"

namespace mdp::internal::qed {

/// A loop worm that spans its own path with flux.
///
/// Plaquette moves alone are not ergodic: loops can fill a lattice with staircases that leave no plaquette an
/// alternative, and on a small lattice at large β these hold up to a per cent of the weight. This worm
/// reaches them. It runs with equal weights and closes only on a path that does not wind. Then p changes by
/// the surface that the path sweeps when it is combed back to the tail, axis by axis. The reversed worm
/// sweeps the opposite surface, so a Metropolis test on Π I_p is detailed balance.
///
/// A worm moves only the arrows that start on one sublattice. To turn one winding staircase into another,
/// those of each sublattice must move along paths that wind oppositely, so half of the moves are two such
/// worms.
class SurfaceWorm {
 public:
  SurfaceWorm(Covering& covering, FluxField& flux)
      : covering_(covering), torus_(covering.torus()), flux_(flux), first_(covering), second_(covering) {}

  /// The factor by which a move from a random site changed the sign, or 0 if it changed nothing.
  int move(const StaggeredPhases& phases, Fugacity* fugacity, Stream& stream);

 private:
  bool move_one(Site tail, Stream& stream);
  bool move_two(Site tail, Stream& stream);
  bool passes_test(Fugacity& fugacity, bool has_second, Stream& stream);
  void sweep_worm(const LoopWorm& worm, Offset& offset);
  void sweep_step(Site from, Direction direction, Offset& offset);

  Covering& covering_;
  const Torus& torus_;
  FluxField& flux_;
  LoopWorm first_;
  LoopWorm second_;
  std::vector<FluxField::Change> surface_;
  std::vector<Site> rewritten_;
};

}  // namespace mdp::internal::qed
