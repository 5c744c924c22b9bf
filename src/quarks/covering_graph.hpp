#pragma once

#include <bit>
#include <boost/graph/graph_traits.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <cstdint>
#include <limits>
#include <utility>

#include "quarks/covering.hpp"

namespace mdp::internal {

/// A covering as a Boost.Graph incidence graph: sites are vertices, and links that hold a dimer or a loop
/// are edges. It is a view, because an adjacency list would take ten times the memory of the chain.
class CoveringGraph {
 public:
  using vertex_descriptor = Site;
  using edge_descriptor = std::pair<Site, Direction>;
  using directed_category = boost::undirected_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  using traversal_category = boost::incidence_graph_tag;
  using degree_size_type = int;

  class out_edge_iterator : public boost::iterator_facade<out_edge_iterator, edge_descriptor,
                                                          boost::forward_traversal_tag, edge_descriptor> {
   public:
    out_edge_iterator() = default;
    out_edge_iterator(Site site, unsigned directions) : site_(site), directions_(directions) {}

   private:
    friend class boost::iterator_core_access;
    void increment() { directions_ &= directions_ - 1; }
    [[nodiscard]] bool equal(const out_edge_iterator& other) const {
      return directions_ == other.directions_;
    }
    [[nodiscard]] edge_descriptor dereference() const { return {site_, std::countr_zero(directions_)}; }

    Site site_;
    unsigned directions_ = 0;  // one bit for each edge still to come
  };

  explicit CoveringGraph(const Covering& covering) : covering_(covering) {}

  static Site null_vertex() { return {std::numeric_limits<std::uint64_t>::max()}; }

  friend std::pair<out_edge_iterator, out_edge_iterator> out_edges(Site site, const CoveringGraph& graph) {
    return {{site, graph.occupied(site)}, {site, 0}};
  }
  friend int out_degree(Site site, const CoveringGraph& graph) { return std::popcount(graph.occupied(site)); }
  friend Site source(edge_descriptor edge, const CoveringGraph& /*graph*/) { return edge.first; }
  friend Site target(edge_descriptor edge, const CoveringGraph& graph) {
    return graph.covering_.torus().neighbour(edge.first, edge.second);
  }

 private:
  [[nodiscard]] unsigned occupied(Site site) const {
    if (covering_.on_loop(site))
      return (1U << covering_.arrows(site).in) | (1U << covering_.arrows(site).out);
    unsigned directions = 0;
    for (Direction direction = 0; direction < kMaxDirections; ++direction) {
      directions |= static_cast<unsigned>(covering_.dimers(site, direction) != 0) << direction;
    }
    return directions;
  }

  const Covering& covering_;
};

}  // namespace mdp::internal
