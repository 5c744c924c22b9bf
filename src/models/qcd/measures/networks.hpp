#pragma once

#include <bit>
#include <vector>

#include "core/invariant.hpp"
#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// A connected set of frozen links: a baryon loop, a quark loop with its flux, a closed surface, or any of
/// these joined. A configuration's sign is the product of its networks'.
struct Network {
  int links = 0;
  Winding winding{};  ///< in baryons
  int sign = 1;
  bool has_flux = false;
};

/// Calls visit(network) for each, while the system's patch holds its links. It leaves out those through the
/// sites that are marked as `seen`.
template <class Visit>
void for_each_network(System& system, const Visit& visit, std::vector<bool> seen = {}) {
  const ColourFlux& flux = system.flux;
  if (flux.excited().empty() && flux.covering().loop_sites() == 0) return;
  seen.resize(system.torus.volume());
  Patch& patch = system.patch;
  system.torus.for_each_site([&](Site start) {
    if ((flux.covering().word(start) & (Covering::kLoopFlag | Covering::kFrozenFlags)) == 0 ||
        seen[start.index()])
      return;
    patch.clear();
    patch.add(start, std::countr_zero(flux.frozen_links(start)));
    Network network;
    for (std::size_t next = 0; next < patch.sites().size(); ++next) {
      const Site site = patch.sites()[next].site;
      seen[site.index()] = true;
      network.has_flux = network.has_flux || flux.has_flux(site);
      for (unsigned bits = flux.frozen_links(site); bits != 0; bits &= bits - 1) {
        const Direction direction = std::countr_zero(bits);
        patch.add(site, direction);
        if (system.torus.wraps(site, direction))
          network.winding[axis_of(direction)] +=
              orientation(direction) * flux.covering().quarks(site, direction);
      }
    }
    for (int& winding : network.winding) winding /= flux.group().colours;
    network.links = static_cast<int>(patch.links().size());
    system.tensors.trim();
    network.sign = system.patch_sign();
    visit(network);
  });
}

/// Throws unless the flux is a state of the ensemble, and the kept sign and baryon number are its own.
inline void check_system(System& system) {
  system.flux.check();
  system.torus.for_each_site([&](Site site) {
    system.tensors.trim();
    const Star star = system.flux.star(site);
    require_invariant(system.tensors.fits(star) && system.tensors.amplitude(star) != 0,
                      "every site has an amplitude");
  });
  int sign = 1;
  std::int64_t baryons = 0;
  for_each_network(system, [&](const Network& network) {
    sign *= network.sign;
    baryons += network.winding[system.torus.time_axis()];
  });
  require_invariant(sign == system.baryons.sign(), "the kept sign equals a recount");
  require_invariant(baryons == system.baryons.baryon_number(), "the kept baryon number equals a recount");
}

}  // namespace mdp::internal::qcd
