#pragma once

#include <functional>

#include "core/staggered_phases.hpp"
#include "quarks/covering.hpp"
#include "quarks/loop.hpp"
#include "series/snapshot.hpp"

namespace mdp::internal {

/// Without any loops.
Snapshot snapshot_of_mesons(const Covering& covering);
Snapshot::Path path_of(const Covering& covering, const StaggeredPhases& phases, Site start, int sign);

Snapshot take_snapshot(const Covering& covering, const StaggeredPhases& phases,
                       const std::function<int(const Loop&)>& sign_of);

}  // namespace mdp::internal
