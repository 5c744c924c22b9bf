#pragma once

#include <vector>

#include "quarks/exact/small_lattice.hpp"

namespace mdp::internal::strong_coupling {

/// An order in which to sum over the sites. A site is open from the first of its links until its own turn,
/// and the work is exponential in the number that are open at once.
struct SiteOrder {
  std::vector<int> sites;
  int width = 0;  ///< the most that are open at once; a site's last new neighbour takes its place
};

/// The cheapest order, by dynamic programming over the sets of finished sites.
SiteOrder cheapest_order(const exact::SmallLattice& lattice);

}  // namespace mdp::internal::strong_coupling
