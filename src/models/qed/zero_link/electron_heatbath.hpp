#pragma once

#include <cstdint>
#include <vector>

#include "core/stream.hpp"
#include "gauge/complex_field.hpp"
#include "mdp/result.hpp"
#include "models/qed/corner_states.hpp"
#include "models/qed/corner_weights.hpp"
#include "models/qed/plaquette_scan.hpp"
#include "models/qed/zero_link/electron_loops.hpp"

namespace mdp::internal::qed {

/// A heatbath over the alternatives at one plaquette's corners, in the background of effective links Ũ.
///
/// It makes and removes the loop around the plaquette, and takes a passing loop around the other side.
/// Either multiplies one loop by Π Ũ around the plaquette, so no loop is traced. Plaquettes where two strands
/// pass are left to the worm. The alternatives, and the number of strands, are the same from each of them,
/// which is detailed balance. A strand has only two ways, and so changes more often by a Metropolis test on
/// their summed weights.
class ElectronHeatbath {
 public:
  ElectronHeatbath(Covering& covering, ElectronLoops& loops, const ComplexField& effective_links,
                   double mass);

  /// Needed before half_sweep() whenever another move has changed the covering.
  void refresh() { scan_.refresh(); }
  /// Updates the open plaquettes whose first corner lies on that sublattice. In this order a loop around two
  /// plaquettes lasts for half a sweep; row by row it would last for a whole one or for no time.
  /// Returns its work, in updates.
  std::int64_t half_sweep(int sublattice, Stream& stream, MoveCount& count);

 private:
  bool update(const Corners& corners, const CornerPlane& plane, Stream& stream);

  Covering& covering_;
  ElectronLoops& loops_;
  const ComplexField& links_;
  PlaquetteScan scan_;
  CornerWeights weights_;
  std::vector<CornerPlane> planes_;
};

}  // namespace mdp::internal::qed
