#include "models/strong_coupling/site_algebra.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace mdp::internal::strong_coupling {

SiteAlgebra::SiteAlgebra(const Parameters& point, bool signs, Probe probe)
    : colours_(point.group.colours),
      states_(states(point.group)),
      anticommute_(signs && colours_ % 2 == 1),
      two_m_(2 * point.mass),
      log_gamma_(std::log(point.gamma)),
      mu_(point.group.special ? point.mu : 0),
      log_unit_(std::max({0.0, std::log(two_m_), log_gamma_ + std::abs(mu_)})),
      probe_(std::move(probe)) {}

std::vector<Transition> SiteAlgebra::extend(const Transition& so_far, const exact::SmallLattice::Link& link,
                                            int first) const {
  std::vector<Transition> terms = {so_far};
  const auto [a, b] = so_far.to;
  const double log_hop = (link.temporal ? log_gamma_ : 0) - log_unit_;

  const std::array<double, 3> couplings = probe_.link(link);

  // Mesons: each further dimer picks one free slot at either end.
  Transition mesons = so_far;
  for (int k = 1; std::max(a, b) + k <= colours_; ++k) {
    const double slots = (colours_ - a - k + 1) * (colours_ - b - k + 1);
    mesons.weight = slots / (k * (colours_ - k + 1)) * std::exp(2 * log_hop) *
                    (mesons.weight * exact::Jet{1, couplings[0], couplings[0] * couplings[0]});
    mesons.to = {a + k, b + k};
    terms.push_back(mesons);
  }
  if (states_ == colours_ + 1) return terms;

  // Baryons: D^N B̄ B, with B̄ on the site that the step leaves.
  const int bar = colours_ + 1;
  const int plain = colours_ + 2;
  for (const int step : {1, -1}) {
    const bool leaves_first = (link.from == first) == (step == 1);
    const std::array<int, 2> factors = leaves_first ? std::array{bar, plain} : std::array{plain, bar};
    Transition baryon = so_far;
    int sign = step * link.phase * (leaves_first ? 1 : -1) * (a > colours_ ? -1 : 1);
    bool fits = true;
    for (std::size_t end = 0; end < 2; ++end) {
      const bool completes = so_far.to[end] == bar + plain - factors[end];
      fits = fits && (completes || so_far.to[end] == 0);
      baryon.to[end] = completes ? colours_ : factors[end];
      if (completes && factors[end] == plain) sign = -sign;  // B B̄ = −B̄ B
    }
    if (!fits) continue;
    const int in_time = link.temporal ? step : 0;
    const double quarks = in_time * colours_;
    const double weight = (anticommute_ ? sign : 1) * std::exp(colours_ * log_hop + quarks * mu_);
    const double coupling = couplings[step == 1 ? 1 : 2];
    baryon.weight = so_far.weight * (weight * exact::Jet{1, coupling, coupling * coupling, quarks, 1});
    baryon.fermionic = !so_far.fermionic;
    baryon.baryon_steps += in_time;
    terms.push_back(baryon);
  }
  return terms;
}

std::vector<Transition> SiteAlgebra::join(const exact::SmallLattice& lattice, int first, int second) const {
  std::vector<Transition> product;
  for (int a = 0; a < states_; ++a) {
    for (int b = 0; b < states_; ++b) product.push_back({{a, b}, {a, b}, {1}});
  }
  for (const exact::SmallLattice::Link& link : lattice.links) {
    if (std::minmax(link.from, link.to) != std::minmax(first, second)) continue;
    std::map<std::tuple<std::array<int, 2>, std::array<int, 2>, bool, int>, exact::Jet> sums;
    for (const Transition& so_far : product) {
      for (const Transition& term : extend(so_far, link, first))
        sums[{term.from, term.to, term.fermionic, term.baryon_steps}] += term.weight;
    }
    product.clear();
    for (const auto& [key, weight] : sums)
      product.push_back({std::get<0>(key), std::get<1>(key), weight, std::get<2>(key), std::get<3>(key)});
  }
  return product;
}

std::optional<exact::Jet> SiteAlgebra::integrate(int site, int state) const {
  const auto [tail, head] = probe_.tail_and_head.value_or(std::array{-1, -1});
  // What a source fills lacks its share of the rescaling.
  const auto only = [&](int wanted, double share) {
    return state == wanted ? std::optional(exact::Jet{std::exp(-share * log_scale())}) : std::nullopt;
  };
  if (probe_.vacant.contains(site) || (site == tail && site == head)) return only(0, 1);
  if (site == tail || site == head) return only(colours_ + (site == tail ? 1 : 2), 0.5);
  if (state > colours_) return std::nullopt;
  const double unit = std::exp(-log_unit_);
  exact::Jet monomers{1};
  for (int filled = state; filled < colours_; ++filled)
    monomers = monomers * exact::Jet{two_m_ * unit, probe_.site(site) * unit};
  return monomers;
}

}  // namespace mdp::internal::strong_coupling
