// In two dimensions the fluxes are heights on the plaquettes, and the loops are their contour lines.
#include "models/qed/flux_sum.hpp"

#include <bit>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <map>

#include "quarks/exact/small_lattice.hpp"

namespace mdp::internal::qed {
namespace {

using exact::Jet;
using exact::SmallLattice;
using exact::Sums;

/// The fermions' weight, by how many plaquettes have each height.
using ByHeights = std::map<std::map<int, int>, Sums>;

/// The sum over monomers and dimers on each set of sites, with every site's weight divided by `unit`.
std::vector<Jet> matchings(const SmallLattice& lattice, double two_m, double unit) {
  std::vector<Jet> sums(std::size_t{1} << lattice.volume);
  sums[0].value = 1;
  for (unsigned sites = 1; sites < sums.size(); ++sites) {
    const int lowest = std::countr_zero(sites);
    sums[sites] = Jet{two_m / unit, 1 / unit} * sums[sites ^ 1U << lowest];
    for (const SmallLattice::Link& link : lattice.links) {
      const unsigned ends = 1U << link.from | 1U << link.to;
      if ((ends >> lowest & 1) != 0 && (sites & ends) == ends)
        sums[sites] += 1 / (unit * unit) * sums[sites ^ ends];
    }
  }
  return sums;
}

/// Lists the heights, with 0 on the first plaquette, whose contour lines are self-avoiding loops.
class HeightFields {
 public:
  HeightFields(const Parameters& point, double unit)
      : lattice_(point),
        unit_(unit),
        matchings_(matchings(lattice_, 2 * point.mass, unit)),
        before_(lattice_.volume),
        heights_(lattice_.volume),
        complete_after_(lattice_.volume) {
    for (int site = 0; site < lattice_.volume; ++site) {
      for (const int axis : {0, 1}) before_[lattice_.link(site, axis).to][axis] = site;
    }
    for (int site = 0; site < lattice_.volume; ++site) {
      const std::array<int, 4> plaquettes = around(site);
      complete_after_[*std::max_element(plaquettes.begin(), plaquettes.end())].push_back(site);
    }
  }

  ByHeights sum() {
    choose_from(1);
    return std::move(sums_);
  }

 private:
  /// The plaquettes at a site, anticlockwise.
  [[nodiscard]] std::array<int, 4> around(int site) const {
    return {site, before_[site][0], before_[before_[site][0]][1], before_[site][1]};
  }

  /// At most one contour line may pass through a site.
  [[nodiscard]] bool avoids_itself(int site) const {
    const std::array<int, 4> plaquettes = around(site);
    int crossings = 0;
    for (std::size_t i = 0; i < 4; ++i) {
      const int step = heights_[plaquettes[i]] - heights_[plaquettes[(i + 1) % 4]];
      crossings += step * step;
    }
    return crossings <= 2;
  }

  void choose_from(int plaquette) {
    if (plaquette == lattice_.volume) return add_height_field();
    const int known = heights_[std::min(before_[plaquette][0], before_[plaquette][1])];
    const std::vector<int>& sites = complete_after_[plaquette];
    for (heights_[plaquette] = known - 1; heights_[plaquette] <= known + 1; ++heights_[plaquette]) {
      if (std::all_of(sites.begin(), sites.end(), [&](int site) { return avoids_itself(site); }))
        choose_from(plaquette + 1);
    }
  }

  void add_height_field() {
    std::vector<int> next(lattice_.volume, -1);
    unsigned on_loops = 0;
    int sign = 1;
    std::map<int, int> histogram;
    for (int site = 0; site < lattice_.volume; ++site) {
      ++histogram[heights_[site]];
      for (const int axis : {0, 1}) {
        const int current = (heights_[site] - heights_[before_[site][1 - axis]]) * (axis == 0 ? -1 : 1);
        if (current == 0) continue;
        const SmallLattice::Link& link = lattice_.link(site, axis);
        next[current > 0 ? link.from : link.to] = current > 0 ? link.to : link.from;
        on_loops |= 1U << link.from | 1U << link.to;
        sign *= current * link.phase;
      }
    }
    for (unsigned left = on_loops; left != 0; sign = -sign) {
      for (int site = std::countr_zero(left); (left >> site & 1) != 0; site = next[site]) left ^= 1U << site;
    }
    const int length = std::popcount(on_loops);
    const Jet weight = std::pow(unit_, -length) *
                       (Jet{1, 0, 0, 0, 1.0 * length} * matchings_[matchings_.size() - 1 - on_loops]);
    Sums& sums = sums_[histogram];
    sums.with_signs += sign * weight;
    sums.absolute += weight;
  }

  SmallLattice lattice_;
  double unit_;
  std::vector<Jet> matchings_;
  std::vector<std::array<int, 2>> before_;  // the site one step back along each axis
  std::vector<int> heights_;
  std::vector<std::vector<int>> complete_after_;  // the sites whose last plaquette this is
  ByHeights sums_;
};

}  // namespace

Sums sum_over_fluxes(const Parameters& point) {
  const double unit = std::max(1.0, 2 * point.mass);
  const int volume = SmallLattice(point).volume;
  // A common height k weighs about exp(−V k²/2β).
  const int highest = volume + 10 + static_cast<int>(6 * std::sqrt(point.beta));
  std::vector<double> bessel(highest + volume + 2);
  const long double beta = point.beta;
  for (std::size_t p = 0; p < bessel.size(); ++p) {
    bessel[p] = static_cast<double>(boost::math::cyl_bessel_i(p, beta) / boost::math::cyl_bessel_i(0, beta));
  }

  Sums total;
  for (const auto& [histogram, fermions] : HeightFields(point, unit).sum()) {
    for (int offset = -highest; offset <= highest; ++offset) {
      double weight = 1;
      double by_beta = 0;
      for (const auto& [height, count] : histogram) {
        const int p = height + offset;
        for (int i = 0; i < count; ++i) {
          by_beta = by_beta * bessel[std::abs(p)] +
                    weight * (bessel[std::abs(p - 1)] + bessel[std::abs(p + 1)]) / 2;
          weight *= bessel[std::abs(p)];
        }
      }
      total.with_signs += weight * fermions.with_signs;
      total.absolute += weight * fermions.absolute;
      total.plaquettes += by_beta * fermions.with_signs.value;
    }
  }
  total.log_scale = volume * static_cast<double>(std::log(unit * boost::math::cyl_bessel_i(0, beta)));
  return total;
}

}  // namespace mdp::internal::qed
