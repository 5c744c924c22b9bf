#pragma once

#include <utility>

#include "models/qcd/moves/surface_change.hpp"

namespace mdp::internal::qcd {

/// Moves a quark that runs straight around time to a neighbouring line, and spans the two lines with a strip
/// of flux. One of them is that of `site`, and either is as likely to be the source, which makes the proposal
/// symmetric. Plaquette moves get there only through longer lines, which heavy quarks hardly ever form.
inline bool move_across_strip(System& system, SurfaceChange& change, Site site, Stream& stream) {
  const Torus& torus = system.torus;
  const int time = torus.time_axis();
  const Direction sideways = stream.below(2 * time);
  const Direction along = stream.below(2) == 0 ? forward(time) : backward(time);
  const int towards_higher = 2 * stream.below(2) - 1;
  Site lower = orientation(sideways) > 0 ? site : torus.neighbour(site, sideways);

  change.clear();
  for (int t = 0; t < torus.extent(time); ++t, lower = torus.neighbour(lower, forward(time))) {
    Site source = lower;
    Site target = torus.neighbour(lower, forward(axis_of(sideways)));
    if (towards_higher < 0) std::swap(source, target);
    const Covering& covering = system.flux.covering();
    if (covering.quarks(source, along) == 0 || covering.monomers(target) == 0) return false;
    change.add_quarks(source, along, -1);
    change.add_quarks(target, along, 1);
    change.add_boxes({lower, axis_of(sideways), time}, -towards_higher * orientation(along));
  }
  return change.try_bounded(1, stream);
}

}  // namespace mdp::internal::qcd
