#pragma once

#include <array>
#include <vector>

#include "chain/measure.hpp"
#include "models/qcd/measures/networks.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal::qcd {

/// Counts the networks as loops, and their plaquettes by irrep. They last for some sweeps, so it skips most.
class NetworkStatistics final : public Measure {
 public:
  NetworkStatistics(System& system, Measurements& record)
      : system_(system), record_(record), histogram_(record.loops()) {}

  void take(int sign) override {
    if (record_.sweeps() % kSweepsPerCensus != 0) return;
    const auto count = [&](const Network& network) {
      histogram_.add(network.links, network.winding, LoopHistogram::kAllFlavours, network.sign, sign);
      if (!network.has_flux) return;
      for (const Patch::End& end : system_.patch.sites()) {
        for (const auto& [first, second, is_static, irrep] : system_.flux.star(end.site).corners) {
          if (orientation(first) > 0 && orientation(second) > 0)
            histogram_.add_irrep(irrep.highest_weight(system_.flux.group().colours), network.sign, sign);
        }
      }
    };
    for_each_network(system_, count, count_static_baryons(sign));
    histogram_.end_configuration(sign);
  }

 private:
  /// They are most of dense matter, and need no tracing. Returns their sites.
  std::vector<bool> count_static_baryons(int sign) {
    const Torus& torus = system_.torus;
    std::vector<bool> seen(torus.volume());
    std::array<int, 3> lines{};  // by their baryon number, plus 1
    for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
      const int current = static_current(system_.flux.covering(), origin);
      ++lines[current + 1];
      for (std::size_t index = origin.index(); current != 0 && index < seen.size(); index += torus.lines())
        seen[index] = true;
    }
    const int loop_sign = system_.flux.group().colours % 2 != 0 ? system_.phases.static_loop_sign() : 1;
    for (const int current : {-1, 1}) {
      Winding winding{};
      winding[torus.time_axis()] = current;
      if (lines[current + 1] > 0)
        histogram_.add(torus.extents().back(), winding, LoopHistogram::kAllFlavours, loop_sign, sign,
                       lines[current + 1]);
    }
    return seen;
  }

  System& system_;
  const Measurements& record_;
  LoopHistogram& histogram_;
};

}  // namespace mdp::internal::qcd
