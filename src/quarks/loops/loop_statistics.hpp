#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "chain/measure.hpp"
#include "core/staggered_phases.hpp"
#include "quarks/covering.hpp"
#include "quarks/decomposition.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal {

/// The statistics of a configuration's loops and clusters.
template <class Loops>
class LoopStatistics final : public Measure {
 public:
  /// With the loops of each flavour.
  LoopStatistics(std::vector<const Loops*> flavours, const StaggeredPhases& phases, Measurements& record)
      : flavours_(std::move(flavours)),
        phases_(phases),
        record_(record),
        clusters_(record.declare("cluster_density_abs", Weighting::kPlain)),
        largest_cluster_(record.declare("largest_cluster_abs", Weighting::kPlain)) {}

  void take(int sign) override {
    constexpr std::uint64_t kSweepsPerClusterSearch = 64;  // a graph search costs about two sweeps
    int number = 0;
    for (const Loops* loops : flavours_) {
      add_loops(*loops, flavours_.size() > 1 ? number++ : LoopHistogram::kAllFlavours, sign);
      if (record_.sweeps() % kSweepsPerClusterSearch == 0) add_clusters(loops->covering());
    }
    record_.loops().end_configuration(sign);
  }

 private:
  void add_loops(const Loops& loops, int flavour, int sign_of_all) {
    // Runs of like loops, as in dense matter, are filed at once.
    Loop last;
    int last_sign = 1;
    int times = 0;
    const auto file = [&] {
      if (times == 0) return;
      record_.loops().add(last.length, last.winding, LoopHistogram::kAllFlavours, last_sign, sign_of_all,
                          times);
      if (flavour != LoopHistogram::kAllFlavours)
        record_.loops().add(last.length, last.winding, flavour, last_sign, sign_of_all, times);
      times = 0;
    };
    for_each_loop(loops.covering(), phases_, [&](const Loop& loop) {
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
  }

  void add_clusters(const Covering& covering) {
    const Decomposition parts = decompose(covering);
    const auto volume = static_cast<double>(covering.torus().volume());
    clusters_.add(static_cast<double>(parts.clusters) / volume);
    largest_cluster_.add(static_cast<double>(parts.largest_cluster) / volume);
  }

  std::vector<const Loops*> flavours_;
  const StaggeredPhases& phases_;
  Measurements& record_;
  Observable& clusters_;
  Observable& largest_cluster_;
};

}  // namespace mdp::internal
