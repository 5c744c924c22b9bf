#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstdint>
#include <vector>

#include "core/torus.hpp"
#include "gauge/complex_field.hpp"

// Every link has one end on an odd site, so the odd sites and their 2d directions list each link once. All
// kernels of Hybrid Monte Carlo go through the links in that order.
namespace mdp::internal::hmc {

using Numbers = std::vector<double, boost::alignment::aligned_allocator<double, sizeof(double) * kBlock>>;

/// N complex numbers for each site of one parity, and zeros up to a whole block. Site x has the place x/2.
using QuarkField = Numbers;

/// An N × N complex matrix for each link, with the odd sites of one vector in its lanes. Lanes beyond the
/// last site hold zeros. The layout depends on the processor, so such a field is never saved.
using PackedLinks = Numbers;

struct OddSites {
  explicit OddSites(const Torus& torus) : directions(torus.directions()) {
    torus.for_each_site([&](Site site) {
      if (torus.sublattice(site) == 1) sites.push_back(site);
    });
    neighbours.resize(padded(sites.size()) * directions);
    for (std::size_t place = 0; place < sites.size(); ++place) {
      for (Direction direction = 0; direction < directions; ++direction)
        neighbours[entry(place, direction)] = torus.neighbour(sites[place], direction).index() / 2;
    }
  }

  /// In a table with a number for each link, where those of one block and direction lie together.
  [[nodiscard]] std::size_t entry(std::size_t place, Direction direction) const {
    return (place / kBlock * directions + direction) * kBlock + place % kBlock;
  }
  [[nodiscard]] QuarkField quark_field(int colours) const {
    return QuarkField(2 * padded(sites.size()) * colours);
  }
  [[nodiscard]] PackedLinks packed_links(int colours) const {
    return PackedLinks(2 * neighbours.size() * colours * colours);
  }

  int directions;
  std::vector<Site> sites;
  std::vector<std::uint32_t> neighbours;  ///< their places in a QuarkField, by entry()
};

}  // namespace mdp::internal::hmc
