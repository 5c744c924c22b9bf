#include <cmath>
#include <set>

#include "models/strong_coupling/frontier.hpp"
#include "models/strong_coupling/site_algebra.hpp"
#include "models/strong_coupling/site_order.hpp"
#include "models/strong_coupling/site_sum.hpp"

namespace mdp::internal::strong_coupling {
namespace {

/// Integrates over a site. If it has a `successor`, whose first links these are, that site takes its axis.
std::vector<Transition> closing_map(const SiteAlgebra& algebra, const exact::SmallLattice& lattice, int site,
                                    int successor) {
  std::vector<Transition> map;
  for (const Transition& term : algebra.join(lattice, site, successor)) {
    const std::optional<exact::Jet> integral = algebra.integrate(site, term.to[0]);
    if (term.from[1] == 0 && integral) map.push_back({term.from, {term.to[1], 0}, term.weight * *integral});
  }
  return map;
}

exact::Jet sum_in_order(const Parameters& point, const exact::SmallLattice& lattice, const SiteOrder& order,
                        const SiteAlgebra& algebra) {
  Frontier frontier(order.width, SiteAlgebra::states(point.group), algebra.first_odd_state());
  std::set<int> finished;
  for (const int site : order.sites) {
    const int axis = frontier.open(site);
    // Neighbours that are open come first, while the table is still small.
    std::set<std::pair<bool, int>> neighbours;
    for (const exact::SmallLattice::Link& link : lattice.links) {
      const int other = link.from + link.to - site;
      if ((link.from == site || link.to == site) && !finished.contains(other))
        neighbours.emplace(!frontier.is_open(other), other);
    }
    const bool hands_over = !neighbours.empty() && neighbours.rbegin()->first;
    const int successor = hands_over ? neighbours.rbegin()->second : Frontier::kNone;
    for (const auto& [is_new, other] : neighbours) {
      if (other == successor) continue;
      if (const int other_axis = frontier.open(other); axis < other_axis) {
        frontier.apply(algebra.join(lattice, site, other), axis, other_axis);
      } else {
        frontier.apply(algebra.join(lattice, other, site), other_axis, axis);
      }
    }
    frontier.apply(closing_map(algebra, lattice, site, successor), axis, Frontier::kNone);
    frontier.hand_over(site, successor);
    finished.insert(site);
  }
  return frontier.total();
}

}  // namespace

double table_size(const Parameters& point) {
  return std::pow(SiteAlgebra::states(point.group), cheapest_order(exact::SmallLattice(point)).width);
}

exact::Jet sum_with_probe(const Parameters& point, const Probe& probe) {
  const exact::SmallLattice lattice(point);
  return sum_in_order(point, lattice, cheapest_order(lattice), SiteAlgebra(point, true, probe));
}

exact::Sums sum_over_sites(const Parameters& point) {
  const exact::SmallLattice lattice(point);
  const SiteOrder order = cheapest_order(lattice);
  Probe mass;
  mass.site = [](int) { return 1; };
  const SiteAlgebra algebra(point, true, mass);
  const exact::Jet with_signs = sum_in_order(point, lattice, order, algebra);
  const bool has_signs = point.group.special && point.group.colours % 2 == 1;
  return {with_signs,
          has_signs ? sum_in_order(point, lattice, order, SiteAlgebra(point, false, mass)) : with_signs,
          lattice.volume * algebra.log_scale()};
}

}  // namespace mdp::internal::strong_coupling
