#include "models/snapshot.hpp"

namespace mdp::internal {

Snapshot take_snapshot(const Covering& covering, const StaggeredPhases& phases,
                       const std::function<int(const Loop&)>& sign_of) {
  const Torus& torus = covering.torus();
  Snapshot snapshot;
  snapshot.lattice = torus.extents();
  snapshot.monomers.reserve(torus.volume());
  snapshot.dimers.reserve(torus.volume() * torus.dimensions());
  torus.for_each_site([&](Site site) {
    snapshot.monomers.push_back(static_cast<std::uint8_t>(covering.monomers(site)));
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      snapshot.dimers.push_back(static_cast<std::uint8_t>(covering.dimers(site, forward(axis))));
    }
  });
  for_each_loop(covering, phases, [&](const Loop& loop) {
    Snapshot::Path& path = snapshot.loops.emplace_back(Snapshot::Path{loop.start.index(), {}, sign_of(loop)});
    trace_loop(covering, phases, loop.start, [&](Site, Direction direction) {
      path.steps.push_back(static_cast<std::int8_t>(orientation(direction) * (axis_of(direction) + 1)));
    });
    snapshot.sign *= path.sign;
  });
  return snapshot;
}

Snapshot join_flavours(std::vector<Snapshot> flavours) {
  if (flavours.size() == 1) return std::move(flavours.front());
  Snapshot all;
  all.lattice = flavours.front().lattice;
  all.monomers.resize(flavours.front().monomers.size());
  all.dimers.resize(flavours.front().dimers.size());
  for (Snapshot& own : flavours) {
    all.sign *= own.sign;
    for (std::size_t site = 0; site < all.monomers.size(); ++site) all.monomers[site] += own.monomers[site];
    for (std::size_t link = 0; link < all.dimers.size(); ++link) all.dimers[link] += own.dimers[link];
    for (Snapshot::Path& loop : own.loops) {
      loop.flavour = static_cast<int>(all.flavours.size());
      all.loops.push_back(std::move(loop));
    }
    all.flavours.push_back({std::move(own.monomers), std::move(own.dimers)});
  }
  return all;
}

}  // namespace mdp::internal
