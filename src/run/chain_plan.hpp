#pragma once

#include <cstdint>
#include <limits>

#include "io/manifest.hpp"
#include "io/saved_chain.hpp"
#include "methods/task.hpp"

namespace mdp::internal {

/// A stretch of a run. It lasts until it has had both its sweeps and its time, or else its `most_seconds`.
/// The times are the point's, which do not depend on the number of threads.
struct Length {
  std::uint64_t sweeps = 0;
  double seconds = 0;
  double most_seconds = std::numeric_limits<double>::infinity();

  /// Exactly 1 at the end, and less before.
  [[nodiscard]] double share_done(const Stage& stage) const;
  /// The point's seconds that it lasts, if its sweeps take as long as those of `pace`.
  [[nodiscard]] double expected_seconds(const Stage& pace) const;
};

/// All that one chain is to do.
struct ChainPlan {
  /// `threads`, on all ranks together, matters only to a study that is measured in seconds.
  ChainPlan(const Manifest& run, const Task& own_task, const std::string& group, int chain, int threads);

  /// The first of its measured sweeps, which count as thermalization after all.
  [[nodiscard]] std::uint64_t dropped(const ChainProgress& progress) const;

  /// The length of the measurement, with the sweeps that are dropped. A budget shortens it by the time of
  /// thermalization.
  [[nodiscard]] Length measurement_after(const ChainProgress& progress) const;
  /// Whether it could go on without passing the most seconds to spend.
  [[nodiscard]] bool has_time(const ChainProgress& progress) const {
    return progress.measurement.point_seconds < measurement_after(progress).most_seconds;
  }
  /// Whether it has thermalized, and has yet to hear what the other chains of its task have learned.
  [[nodiscard]] bool waits_for_others(const ChainProgress& progress) const;
  [[nodiscard]] bool is_finished(const ChainProgress& progress) const;
  [[nodiscard]] double share_done(const ChainProgress& progress) const;
  /// In units that compare only within one run.
  [[nodiscard]] double cost() const;
  /// What a precision is likely to add to that.
  [[nodiscard]] double later_cost() const;

  const Study& study;
  const Task& task;
  int index;
  int turns;  ///< chains that have to wait for a thread share the point's time
  std::uint64_t configurations;
  Length thermalization;
  Length measurement;  ///< of the sweeps that are kept

 private:
  [[nodiscard]] std::uint64_t fewest_dropped(std::uint64_t tuned, std::uint64_t measured) const;
  [[nodiscard]] double cost_of(std::uint64_t sweeps) const;

  std::uint64_t expected_sweeps_ = 0;
};

}  // namespace mdp::internal
