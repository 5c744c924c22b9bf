#pragma once

#include <algorithm>

#include "core/staggered_phases.hpp"
#include "quarks/covering.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/loop.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// The statistics of a configuration's loops and clusters.
class LoopStatistics {
 public:
  /// A graph search costs about two sweeps.
  static constexpr std::uint64_t kSweepsPerClusterSearch = 64;

  LoopStatistics(const StaggeredPhases& phases, Measurements& record)
      : phases_(phases),
        record_(record),
        clusters_(record.declare("cluster_density_abs", Weighting::kPlain)),
        largest_cluster_(record.declare("largest_cluster_abs", Weighting::kPlain)) {}

  /// Each flavour's covering, with its number if there are several, and then the configuration's end.
  template <class Loops>
  void add(const Covering& covering, const Loops& loops, int flavour = LoopHistogram::kAllFlavours) {
    // Runs of like loops, as in dense matter, are filed at once.
    Loop last;
    int last_sign = 1;
    int times = 0;
    const auto file = [&] {
      if (times == 0) return;
      record_.loops().add(last.length, last.winding, LoopHistogram::kAllFlavours, last_sign,
                          loops.measured_sign(), times);
      if (flavour != LoopHistogram::kAllFlavours)
        record_.loops().add(last.length, last.winding, flavour, last_sign, loops.measured_sign(), times);
      times = 0;
    };
    for_each_loop(covering, phases_, [&](const Loop& loop) {
      Winding winding = loop.winding;
      if constexpr (!Loops::kOriented) {
        // Of a winding and its reverse, report the one whose first nonzero component is positive.
        if (winding < Winding{}) std::for_each(winding.begin(), winding.end(), [](int& w) { w = -w; });
      }
      const int sign = loops.sign_of(loop);
      if (loop.length != last.length || winding != last.winding || sign != last_sign) {
        file();
        last = {loop.start, loop.length, winding};
        last_sign = sign;
      }
      ++times;
    });
    file();

    if (record_.sweeps() % kSweepsPerClusterSearch != 0) return;
    const Decomposition parts = decompose(covering);
    const auto volume = static_cast<double>(covering.torus().volume());
    clusters_.raise_quantum(1 / volume);
    largest_cluster_.raise_quantum(1 / volume);
    clusters_.add(static_cast<double>(parts.clusters) / volume);
    largest_cluster_.add(static_cast<double>(parts.largest_cluster) / volume);
  }
  void end(int sign) { record_.loops().end_configuration(sign); }

 private:
  const StaggeredPhases& phases_;
  Measurements& record_;
  Observable& clusters_;
  Observable& largest_cluster_;
};

}  // namespace mdp::internal
