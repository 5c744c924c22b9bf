#include "models/qcd/measures/plaquette_flows.hpp"

#include <algorithm>

#include "models/qcd/moves/plaquette_room.hpp"

namespace mdp::internal::qcd {
namespace {

/// One in this many trivial plaquettes beside flux is looked at. Their noise is then about that of the rest.
constexpr int kOthersPerLook = 13;
/// As a count of a site or link, it takes every key beyond the table.
constexpr std::uint16_t kFrozen = 1000;

}  // namespace

PlaquetteFlows::PlaquetteFlows(System& system)
    : system_(system),
      irreps_{Irrep::fundamental(system.flux.group())},
      base_(system.flux.group().colours + 1),
      keys_(base_ * base_ * base_ * base_),
      lone_shares_(ColourFlux::planes_in(system.torus.dimensions()) * (keys_ + 1), -1),
      monomers_(system.torus.volume()),
      dimers_(monomers_.size() * system.torus.dimensions()),
      keys_of_sites_(monomers_.size()) {
  for (std::size_t i = keys_; i < lone_shares_.size(); i += keys_ + 1) lone_shares_[i] = 0;
  for (int axis = 0; axis < system.torus.dimensions(); ++axis) {
    system.torus.for_each_site([&](Site site) {
      next_.push_back(static_cast<std::uint32_t>(system.torus.neighbour(site, forward(axis)).index()));
    });
  }
  if (Irrep::antifundamental(system.flux.group()) != irreps_.front())
    irreps_.push_back(Irrep::antifundamental(system.flux.group()));
}

PlaquetteFlows::Stars PlaquetteFlows::stars_of(const Plaquette& plaquette) {
  system_.tensors.trim();
  path_.go_around(system_.torus, plaquette);
  const ColourFlux& flux = system_.flux;
  return {path_.star_at(flux, 0), path_.star_at(flux, 1), path_.star_at(flux, 2), path_.star_at(flux, 3)};
}

double PlaquetteFlows::lone_share(const Plaquette& plaquette, std::size_t key) {
  double& known = lone_shares_[system_.flux.index_of({{}, plaquette.mu, plaquette.nu}) * (keys_ + 1) + key];
  if (known >= 0) return known;
  Stars stars = stars_of(plaquette);
  const auto is_summed = [&](RingSum& sum, Irrep irrep) {
    for (Star& star : stars) {
      star.set_open_corner(irrep, 1);
      star.dimension = 1;
    }
    return sum.sum(system_, stars, system_.weights) == RingSum::Outcome::kSummed;
  };
  if (!is_summed(here_, {}) || !is_summed(there_, irreps_.front())) return known = 0;
  return known = 1 / (1 + here_.over(there_) / system_.term(plaquette, irreps_.front()).weight);
}

void PlaquetteFlows::add_change(const Plaquette& plaquette, Irrep to, double times, Stream& stream,
                                Sums& sums) {
  const ColourFlux& flux = system_.flux;
  const Irrep from = flux.irrep(plaquette);
  const CharacterExpansion::Term& before = system_.term(plaquette, from);
  const CharacterExpansion::Term& after = system_.term(plaquette, to);
  Stars stars = stars_of(plaquette);
  if (here_.sum(system_, stars, system_.weights) != RingSum::Outcome::kSummed) return;
  for (Star& star : stars) star.set_open_corner(to, after.dimension / before.dimension);
  if (there_.sum(system_, stars, system_.weights) != RingSum::Outcome::kSummed) return;
  there_.draw(path_, stream, states_);
  const int sign = here_.sign(system_.phases, path_, [&](std::size_t i) {
    return flux.link(path_.sites[i], path_.steps[i]);
  }) * there_.sign(system_.phases, path_, [&](std::size_t i) { return states_[i].state; });
  const double share = times / (1 + before.weight / after.weight * here_.over(there_));
  if (sign < 0) {
    sums.flips += share;
  } else {
    sums.add(plaquette.nu == system_.torus.time_axis(),
             share * (system_.plaquette_excess(plaquette, to) - system_.plaquette_excess(plaquette, from)));
  }
}

void PlaquetteFlows::survey() {
  const Covering& covering = system_.flux.covering();
  const Torus& torus = system_.torus;
  const std::size_t volume = torus.volume();
  torus.for_each_site([&](Site site) {
    const Covering::Word word = covering.word(site);
    monomers_[site.index()] = covering.on_loop(site) ? kFrozen : covering.monomers(site);
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      const bool is_frozen = (word & Covering::frozen(forward(axis))) != 0;
      dimers_[axis * volume + site.index()] =
          is_frozen ? kFrozen : Covering::dimers_in(word & Covering::kCounts, forward(axis));
    }
  });
}

void PlaquetteFlows::add_trivial(std::size_t plane, Stream& stream, Sums& sums) {
  const ColourFlux& flux = system_.flux;
  const Torus& torus = system_.torus;
  const auto [unused, mu, nu] = flux.plaquette_in({}, plane);
  const std::size_t volume = torus.volume();
  const std::uint16_t* const along_mu = &dimers_[mu * volume];
  const std::uint16_t* const along_nu = &dimers_[nu * volume];
  const std::uint32_t* const next_mu = &next_[mu * volume];
  const std::uint32_t* const next_nu = &next_[nu * volume];
  // Without a branch, and so without a look at the table, which may have gaps.
  for (std::size_t x = 0; x < volume; ++x) {
    const std::size_t second = next_mu[x];
    const std::size_t fourth = next_nu[x];
    std::size_t key = monomers_[x] + along_mu[x] + along_nu[x];
    key = key * base_ + monomers_[second] + along_mu[x] + along_nu[second];
    key = key * base_ + monomers_[next_nu[second]] + along_nu[second] + along_mu[fourth];
    key = key * base_ + monomers_[fourth] + along_mu[fourth] + along_nu[x];
    keys_of_sites_[x] = static_cast<std::uint16_t>(std::min(key, keys_));
  }
  double shares = 0;
  double* const known = &lone_shares_[plane * (keys_ + 1)];
  for (std::size_t x = 0; x < volume; ++x) {
    const std::size_t key = keys_of_sites_[x];
    shares += known[key] >= 0 ? known[key] : lone_share(flux.plaquette_in(torus.site(x), plane), key);
  }
  sums.add(nu == torus.time_axis(), static_cast<double>(irreps_.size()) * shares *
                                        system_.plaquette_excess({{}, mu, nu}, irreps_.front()));

  for (std::size_t x = stream.below(kOthersPerLook); x < volume; x += kOthersPerLook) {
    if (keys_of_sites_[x] < keys_) continue;
    const Plaquette plaquette = flux.plaquette_in(torus.site(x), plane);
    const std::size_t side = stream.below(static_cast<int>(irreps_.size()));
    if (flux.irrep(plaquette).is_trivial() && PlaquetteRoom(flux, plaquette).admits(side == 0 ? 1 : -1))
      add_change(plaquette, irreps_[side], static_cast<double>(kOthersPerLook * irreps_.size()), stream,
                 sums);
  }
}

void PlaquetteFlows::add_excited(const Plaquette& plaquette, Irrep irrep, Stream& stream, Sums& sums) {
  if (std::ranges::find(irreps_, irrep) == irreps_.end()) return;
  const ColourFlux& flux = system_.flux;
  const Covering& covering = flux.covering();
  const std::array sites = corners_of(system_.torus, plaquette);
  const std::array steps = steps_around(plaquette);
  const bool is_isolated = flux.is_isolated(plaquette);
  std::size_t slots = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const Direction back = opposite(steps[(i + 3) % 4]);
    if (!is_isolated || flux.outflow(sites[i], 1U << back | 1U << steps[i]) != 0)
      return add_change(plaquette, {}, 1, stream, sums);
    slots = slots * base_ + covering.monomers(sites[i]) + covering.quarks(sites[i], back) +
            covering.quarks(sites[i], steps[i]);
  }
  if (const double share = lone_share(plaquette, slots); share > 0)
    sums.add(plaquette.nu == system_.torus.time_axis(),
             (share - 1) * system_.plaquette_excess(plaquette, irrep));
}

PlaquetteFlows::Sums PlaquetteFlows::sum(Stream& stream) {
  Sums sums;
  survey();
  for (int plane = 0; plane < ColourFlux::planes_in(system_.torus.dimensions()); ++plane)
    add_trivial(plane, stream, sums);
  for (const ColourFlux::Excited& own : system_.flux.excited())
    add_excited(own.plaquette, own.irrep, stream, sums);
  return sums;
}

}  // namespace mdp::internal::qcd
