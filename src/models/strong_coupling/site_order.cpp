#include "models/strong_coupling/site_order.hpp"

#include <bit>
#include <cstdint>
#include <limits>

namespace mdp::internal::strong_coupling {

SiteOrder cheapest_order(const exact::SmallLattice& lattice) {
  std::vector<unsigned> neighbours(lattice.volume);
  for (const exact::SmallLattice::Link& link : lattice.links) {
    neighbours[link.from] |= 1U << link.to;
    neighbours[link.to] |= 1U << link.from;
  }
  struct Best {
    std::uint64_t cost = std::numeric_limits<std::uint64_t>::max();
    unsigned touched = 0;
    int last = 0;
    int width = 0;
  };
  const unsigned all = (1U << lattice.volume) - 1;
  std::vector<Best> best(all + 1);
  best[0].cost = 0;
  for (unsigned finished = 0; finished < all; ++finished) {
    const Best& before = best[finished];
    for (int site = 0; site < lattice.volume; ++site) {
      if ((finished >> site & 1) != 0) continue;
      const unsigned touched = before.touched | neighbours[site] | 1U << site;
      const bool hands_over = (neighbours[site] & ~before.touched) != 0;
      const int width = std::popcount(touched & ~finished) - (hands_over ? 1 : 0);
      const std::uint64_t cost =
          before.cost + (std::uint64_t{1} << (3 * width)) * std::popcount(neighbours[site] & ~finished);
      if (Best& after = best[finished | 1U << site]; cost < after.cost) {
        after = {cost, touched, site, std::max(before.width, width)};
      }
    }
  }
  SiteOrder order{{}, best[all].width};
  for (unsigned finished = all; finished != 0; finished ^= 1U << best[finished].last) {
    order.sites.insert(order.sites.begin(), best[finished].last);
  }
  return order;
}

}  // namespace mdp::internal::strong_coupling
