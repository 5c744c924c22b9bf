#include "quarks/decomposition.hpp"

#include <algorithm>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/two_bit_color_map.hpp>
#include <boost/pending/queue.hpp>
#include <boost/property_map/function_property_map.hpp>

#include "core/invariant.hpp"
#include "quarks/covering_graph.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal {
namespace {

struct SiteCounter : boost::default_bfs_visitor {
  explicit SiteCounter(std::int64_t& count) : sites(&count) {}
  void discover_vertex(Site /*site*/, const CoveringGraph& /*graph*/) const { ++*sites; }
  std::int64_t* sites;
};

struct IndexOf {
  std::size_t operator()(Site site) const { return site.index(); }
};

}  // namespace

Decomposition decompose(const Covering& covering) {
  const CoveringGraph graph(covering);
  const auto index = boost::make_function_property_map<Site>(IndexOf{});
  const auto colour = boost::make_two_bit_color_map(covering.torus().volume(), index);
  boost::queue<Site> queue;

  Decomposition parts;
  covering.torus().for_each_site([&](Site site) {
    if (get(colour, site) != boost::two_bit_white) return;
    std::int64_t sites = 0;
    boost::breadth_first_visit(graph, site, queue, SiteCounter(sites), colour);
    if (covering.on_loop(site)) {
      ++parts.loops_by_length[sites];
    } else {
      ++parts.clusters;
      parts.largest_cluster = std::max(parts.largest_cluster, sites);
    }
  });
  return parts;
}

void check_loops_against_graph(const Covering& covering, const StaggeredPhases& phases) {
  std::map<std::int64_t, std::int64_t> traced;
  for_each_loop(covering, phases, [&](const Loop& loop) { ++traced[loop.length]; });
  require_invariant(traced == decompose(covering).loops_by_length, "the traced loops are the graph's cycles");
}

}  // namespace mdp::internal
