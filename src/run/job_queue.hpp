#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/saved_chain.hpp"

namespace mdp::internal {

struct Assignment {
  std::size_t job = 0;
  std::optional<ChainLocation> saved;
};

/// A chain whose thermalization outlasts its measuring.
struct SlowJob {
  std::size_t job = 0;
  double seconds = 0;  ///< of the thermalization; 0 if there is no such chain
};

/// What one rank has done since its last report.
struct Report {
  double cost = 0;
  std::vector<std::size_t> finished_jobs;
  bool wants_to_stop = false;
  SlowJob slowest = {};
};

/// What the threads of every rank ask of the one that leads the run. Any thread may call it.
class JobQueue {
 public:
  virtual ~JobQueue() = default;

  /// Nothing once all jobs are taken, or the run is stopping.
  virtual std::optional<Assignment> next_job() = 0;
  /// Returns whether the run is stopping.
  virtual bool report(const Report& report) = 0;
  virtual void note_checkpoint(const std::string& file, const std::vector<SavedChain>& chains) = 0;
};

}  // namespace mdp::internal
