#pragma once

#include <algorithm>

#include "models/qcd/measures/networks.hpp"
#include "quarks/covering_snapshot.hpp"

namespace mdp::internal::qcd {

/// Baryon loops that touch no flux are listed as loops, and every other network by its links.
inline Snapshot take_snapshot(System& system) {
  const ColourFlux& flux = system.flux;
  Snapshot snapshot = snapshot_of_mesons(flux.covering());
  Snapshot::ColourFlux& own = snapshot.colour_flux.emplace();
  for_each_network(system, [&](const Network& network) {
    snapshot.sign *= network.sign;
    if (!network.has_flux) {
      snapshot.loops.push_back(
          path_of(flux.covering(), system.phases, system.patch.sites().front().site, network.sign));
      return;
    }
    for (const LinkUpdate& link : system.patch.links()) {
      const LinkState state = flux.link(link.origin, forward(link.axis));
      own.links.push_back({link.origin.index() * system.torus.dimensions() + link.axis,
                           {state.along, state.against, state.invariant, network.sign}});
    }
  });
  for (const auto& [plaquette, irrep, dimension] : flux.excited()) {
    const Weight highest = irrep.highest_weight(flux.group().colours);
    own.irreps.push_back(
        {flux.index_of(plaquette), {highest.begin(), highest.begin() + flux.group().colours}});
  }
  for (auto* rows : {&own.links, &own.irreps})
    std::sort(rows->begin(), rows->end(), [](const auto& a, const auto& b) { return a.index < b.index; });
  return snapshot;
}

}  // namespace mdp::internal::qcd
