#pragma once

#include <cstdint>
#include <map>

#include "core/staggered_phases.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// The connected parts of a covering, found by Boost.Graph without the sampler's bookkeeping.
struct Decomposition {
  std::map<std::int64_t, std::int64_t> loops_by_length;
  std::int64_t clusters = 0;         ///< sets of sites joined by dimers; a site without dimers is one too
  std::int64_t largest_cluster = 0;  ///< in sites
};

Decomposition decompose(const Covering& covering);

/// Throws unless following the arrows finds the same loops as the graph search.
void check_loops_against_graph(const Covering& covering, const StaggeredPhases& phases);

}  // namespace mdp::internal
