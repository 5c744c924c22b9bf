#include "models/qcd/flux_carriers.hpp"

#include <bit>
#include <limits>

namespace mdp::internal::qcd {

unsigned FluxCarriers::groups_of(Site site, unsigned links) const {
  const unsigned frozen = system_.flux.frozen_links(site);
  if (!system_.flux.has_flux(site)) return frozen;
  links = system_.flux.joined_by_flux(site, links);
  if (links == frozen) return links;
  unsigned with_current = 0;
  for (unsigned rest = frozen; rest != 0;) {
    const unsigned group = system_.flux.joined_by_flux(site, rest & -rest);
    with_current |= system_.flux.outflow(site, group) != 0 ? group : 0;
    rest &= ~group;
  }
  return (links & with_current) != 0 ? links | with_current : links;
}

bool FluxCarriers::trace(Site start, Direction direction, int largest) {
  patch_.clear();
  patch_.add(start, direction);
  // A carrier may come back to a site through another group, so both ends of every link are looked at.
  for (std::size_t next = 0; next < patch_.links().size(); ++next) {
    if (std::ssize(patch_.links()) > largest) return false;
    const auto [origin, axis, state] = patch_.links()[next];
    for (const Site site : {origin, system_.torus.neighbour(origin, forward(axis))}) {
      const unsigned inside = patch_.sites()[patch_.place_of(site)].inside;
      const unsigned group = groups_of(site, inside);
      if ((group & done_.at(site)) != 0) return false;
      for (unsigned bits = group & ~inside; bits != 0; bits &= bits - 1)
        patch_.add(site, std::countr_zero(bits));
    }
  }
  return true;
}

template <class Take>
void FluxCarriers::trace_all(Site site, int largest, const Take& take) {
  const unsigned frozen = system_.flux.frozen_links(site);
  for (unsigned open = frozen & ~done_.at(site); open != 0; open = frozen & ~done_.at(site)) {
    if (trace(site, std::countr_zero(open), largest)) take();
    for (const Patch::End& end : patch_.sites()) done_.add(end.site, end.inside);
  }
}

int FluxCarriers::sign_of_patch() {
  return patch_.sign(system_.flux, system_.phases, system_.tensors, Patch::Rest::kAbsent);
}

int FluxCarriers::negative_through(std::span<const Site> sites, int largest) {
  done_.clear();
  int count = 0;
  for (const Site site : sites) trace_all(site, largest, [&] { count += sign_of_patch() < 0 ? 1 : 0; });
  return count;
}

void FluxCarriers::for_each(const Visit& visit) {
  const ColourFlux& flux = system_.flux;
  const auto take = [&] {
    system_.tensors.trim();
    Carrier carrier{
        .links = static_cast<int>(patch_.links().size()), .sign = sign_of_patch(), .is_bare_baryon = true};
    for (const LinkUpdate& own : patch_.links()) {
      const int current = flux.outflow(own.origin, 1U << forward(own.axis));
      carrier.links_with_current += current != 0 ? 1 : 0;
      carrier.winding[own.axis] += system_.torus.wraps(own.origin, forward(own.axis)) ? current : 0;
      carrier.is_bare_baryon = carrier.is_bare_baryon && !flux.has_flux(own.origin, forward(own.axis));
    }
    visit(carrier);
  };
  done_.clear();
  system_.torus.for_each_site([&](Site site) {
    if ((flux.covering().word(site) & (Covering::kLoopFlag | Covering::kFrozenFlags)) != 0)
      trace_all(site, std::numeric_limits<int>::max(), take);
  });
}

}  // namespace mdp::internal::qcd
