#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/point.hpp"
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
    if (term.from[1] == 0 && integral)
      map.push_back({term.from,
                     {term.to[1], 0},
                     term.weight * *integral,
                     term.to[0] >= algebra.first_odd_state(),
                     term.baryon_steps});
  }
  return map;
}

/// At an imaginary μ, the real part of a partial sum and its imaginary part.
class ComplexFrontier {
 public:
  /// `angle` is that of a baryon's step in time.
  ComplexFrontier(Frontier real, double angle) : angle_(angle) {
    parts_.push_back(std::move(real));
    if (angle == 0) return;
    parts_.push_back(parts_.front());
    parts_.back().apply({}, 0, Frontier::kNone);
  }

  int open(int site) {
    for (Frontier& part : parts_) part.open(site);
    return parts_.front().open(site);
  }
  [[nodiscard]] bool is_open(int site) const { return parts_.front().is_open(site); }
  void hand_over(int site, int successor) {
    for (Frontier& part : parts_) part.hand_over(site, successor);
  }

  void apply(const std::vector<Transition>& map, int lower, int upper) {
    if (angle_ == 0) return parts_.front().apply(map, lower, upper);
    const auto turned = [&](Frontier part, double more) {
      std::vector<Transition> real = map;
      for (Transition& term : real) term.weight = std::cos(angle_ * term.baryon_steps + more) * term.weight;
      part.apply(real, lower, upper);
      return part;
    };
    constexpr double kQuarter = std::numbers::pi / 2;
    Frontier real = turned(parts_[0], 0);
    real.add(turned(parts_[1], kQuarter));
    parts_[1] = turned(std::move(parts_[1]), 0);
    parts_[1].add(turned(std::move(parts_[0]), -kQuarter));
    parts_[0] = std::move(real);
  }

  /// Z is even in μ, so of all its derivatives only that by μ is imaginary. It stands in place of its real
  /// part.
  [[nodiscard]] exact::Jet total() const {
    exact::Jet sum = parts_.front().total();
    sum.by_mu = parts_.back().total().by_mu;
    return sum;
  }

 private:
  std::vector<Frontier> parts_;
  double angle_;
};

exact::Jet sum_in_order(const Parameters& point, const exact::SmallLattice& lattice, const SiteOrder& order,
                        const SiteAlgebra& algebra) {
  ComplexFrontier frontier({order.width, SiteAlgebra::states(point.group), algebra.first_odd_state()},
                           baryon_angle(point) / point.lattice.back());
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
  const double copies = baryon_angle(point) != 0 ? 4 : 1;
  return copies *
         std::pow(SiteAlgebra::states(point.group), cheapest_order(exact::SmallLattice(point)).width);
}

exact::Jet sum_with_probe(const Parameters& point, const Probe& probe) {
  const exact::SmallLattice lattice(point);
  const SiteOrder order = cheapest_order(lattice);
  const exact::Jet sum = sum_in_order(point, lattice, order, SiteAlgebra(point, true, probe));
  if (!probe.tail_and_head || point.group.colours % 2 == 0) return sum;
  // The ends' fields stand in the order in which their sites were closed.
  const auto place_of = [&](std::size_t end) {
    return std::ranges::find(order.sites, probe.tail_and_head->at(end));
  };
  return (place_of(0) < place_of(1) ? -1 : 1) * sum;
}

exact::Sums sum_over_sites(const Parameters& point) {
  const exact::SmallLattice lattice(point);
  const SiteOrder order = cheapest_order(lattice);
  Probe mass;
  mass.site = [](int) { return 1; };
  const SiteAlgebra algebra(point, true, mass);
  const exact::Jet with_signs = sum_in_order(point, lattice, order, algebra);
  const bool has_signs = (point.group.special && point.group.colours % 2 == 1) || baryon_angle(point) != 0;
  return {with_signs,
          has_signs ? sum_in_order(at_real_mu(point), lattice, order, SiteAlgebra(point, false, mass))
                    : with_signs,
          lattice.volume * algebra.log_scale()};
}

}  // namespace mdp::internal::strong_coupling
