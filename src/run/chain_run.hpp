#pragma once

#include <cstdint>
#include <functional>
#include <limits>

#include "io/study.hpp"
#include "mdp/parameters.hpp"
#include "models/measurements.hpp"
#include "models/snapshot.hpp"
#include "run/task.hpp"

namespace mdp::internal {

/// A stretch of a run. It lasts until it has had both its sweeps and its time, or else its `most_seconds`.
struct Length {
  std::uint64_t sweeps = 0;
  double seconds = 0;
  double most_seconds = std::numeric_limits<double>::infinity();
};

/// All that one chain is to do.
struct ChainPlan {
  Parameters parameters;
  std::uint64_t seed = 0;
  int index = 0;
  Length thermalization;
  Length measurement;
  bool is_budget = false;  ///< the time of thermalization is taken from that of the measurement
  std::uint64_t configurations = 0;
};

/// `threads` matters only to a study that is measured in seconds.
ChainPlan plan_chain(const Study& study, const Task& task, int index, int threads);

struct ChainOutcome {
  Measurements measurements;
  double seconds = 0;
  double thermalization_seconds = 0;
};

/// Thermalizes and measures. After each sweep it calls report(share done), which may throw to abandon the
/// run.
ChainOutcome run_chain(const ChainPlan& plan, const std::function<void(double)>& report,
                       const std::function<void(const Snapshot&)>& write);

}  // namespace mdp::internal
