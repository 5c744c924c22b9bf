#pragma once

#include <algorithm>

#include "lattice/staggered_phases.hpp"
#include "matter/covering.hpp"
#include "matter/decomposition.hpp"
#include "matter/loop.hpp"
#include "models/measurements.hpp"

namespace mdp::internal {

/// The statistics of a covering's loops and clusters.
class Census {
 public:
  /// A graph search costs about two sweeps.
  static constexpr std::uint64_t kSweepsPerClusterSearch = 64;

  Census(const Covering& covering, const StaggeredPhases& phases, Measurements& record)
      : covering_(covering),
        phases_(phases),
        record_(record),
        clusters_(record.declare("cluster_density_abs", Weighting::kPlain)),
        largest_cluster_(record.declare("largest_cluster_abs", Weighting::kPlain)) {}

  template <class Loops>
  void take(const Loops& loops) {
    for_each_loop(covering_, phases_, [&](Loop loop) {
      if constexpr (!Loops::kOriented) {
        // Of a winding and its reverse, report the one whose first nonzero component is positive.
        if (loop.winding < Winding{})
          std::for_each(loop.winding.begin(), loop.winding.end(), [](int& w) { w = -w; });
      }
      record_.loops().add(loop, loops.sign_of(loop), loops.measured_sign());
    });
    record_.loops().end_configuration(loops.measured_sign());

    if (record_.sweeps() % kSweepsPerClusterSearch != 0) return;
    const Decomposition parts = decompose(covering_);
    const auto volume = static_cast<double>(covering_.torus().volume());
    clusters_.add(static_cast<double>(parts.clusters) / volume);
    largest_cluster_.add(static_cast<double>(parts.largest_cluster) / volume);
  }

 private:
  const Covering& covering_;
  const StaggeredPhases& phases_;
  Measurements& record_;
  Observable& clusters_;
  Observable& largest_cluster_;
};

}  // namespace mdp::internal
