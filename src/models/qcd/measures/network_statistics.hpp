#pragma once

#include "chain/measure.hpp"
#include "models/qcd/measures/networks.hpp"
#include "quarks/carriers/census.hpp"

namespace mdp::internal::qcd {

/// Counts the networks as loops, and their plaquettes by irrep.
class NetworkStatistics final : public Measure {
 public:
  NetworkStatistics(System& system, Measurements& record)
      : system_(system), record_(record), histogram_(record.loops()) {}

  void take(int sign) override {
    if (record_.sweeps() % kSweepsPerCensus != 0) return;
    for_each_network(system_, [&](const Network& network) {
      histogram_.add(network.links, network.winding, LoopHistogram::kAllFlavours, network.sign, sign);
      if (!network.has_flux) return;
      for (const Patch::End& end : system_.patch.sites()) {
        for (const auto& [first, second, irrep] : system_.flux.star(end.site).corners) {
          if (orientation(first) > 0 && orientation(second) > 0)
            histogram_.add_irrep(irrep.highest_weight(system_.flux.group().colours), network.sign, sign);
        }
      }
    });
    histogram_.end_configuration(sign);
  }

 private:
  System& system_;
  const Measurements& record_;
  LoopHistogram& histogram_;
};

}  // namespace mdp::internal::qcd
