#include "quarks/covering_snapshot.hpp"

namespace mdp::internal {

Snapshot snapshot_of_mesons(const Covering& covering) {
  const Torus& torus = covering.torus();
  Snapshot snapshot;
  snapshot.lattice = torus.extents();
  snapshot.monomers.reserve(torus.volume());
  snapshot.dimers.reserve(torus.volume() * torus.dimensions());
  snapshot.currents.resize(torus.volume() * torus.dimensions());
  torus.for_each_site([&](Site site) {
    snapshot.monomers.push_back(static_cast<std::uint8_t>(covering.monomers(site)));
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      snapshot.dimers.push_back(static_cast<std::uint8_t>(covering.dimers(site, forward(axis))));
    }
    if ((covering.word(site) & (Covering::kLoopFlag | Covering::kFrozenFlags)) == 0) return;
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      snapshot.currents[site.index() * torus.dimensions() + axis] =
          static_cast<std::int8_t>(covering.quarks(site, forward(axis)) -
                                   covering.quarks(torus.neighbour(site, forward(axis)), backward(axis)));
    }
  });
  return snapshot;
}

Snapshot::Path path_of(const Covering& covering, const StaggeredPhases& phases, Site start, int sign) {
  Snapshot::Path path{start.index(), {}, sign};
  trace_loop(covering, phases, start, [&](Site, Direction direction) {
    path.steps.push_back(static_cast<std::int8_t>(orientation(direction) * (axis_of(direction) + 1)));
  });
  return path;
}

Snapshot take_snapshot(const Covering& covering, const StaggeredPhases& phases,
                       const std::function<int(const Loop&)>& sign_of) {
  Snapshot snapshot = snapshot_of_mesons(covering);
  for_each_loop(covering, phases, [&](const Loop& loop) {
    snapshot.loops.push_back(path_of(covering, phases, loop.start, sign_of(loop)));
    snapshot.sign *= snapshot.loops.back().sign;
  });
  return snapshot;
}

}  // namespace mdp::internal
