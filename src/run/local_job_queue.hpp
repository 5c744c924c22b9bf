#pragma once

#include <mutex>
#include <vector>

#include "io/checkpoint_set.hpp"
#include "mdp/run.hpp"
#include "run/job_queue.hpp"
#include "run/jobs.hpp"

namespace mdp::internal {

/// The queue itself, on the leading rank. Whichever thread is free gets the next job, and the costliest go
/// first, so that the run does not end with one long job.
class LocalJobQueue final : public JobQueue {
 public:
  /// `checkpoints` is null for a run without a directory. Such a run says how many tasks it has `finished`.
  LocalJobQueue(const Jobs& jobs, CheckpointSet* checkpoints, std::size_t finished = 0);

  std::optional<Assignment> next_job() override;
  bool report(const Report& report) override;
  void note_checkpoint(const std::string& file, const std::vector<SavedChain>& chains) override;

  [[nodiscard]] bool is_stopping() const;
  /// What had been done when the queue was made.
  [[nodiscard]] double earlier_cost() const { return earlier_cost_; }
  [[nodiscard]] const Jobs& jobs() const { return jobs_; }
  /// Of all that have been reported.
  [[nodiscard]] SlowJob slowest() const;
  /// Without the seconds.
  [[nodiscard]] Progress progress(double cost_before_start) const;

 private:
  [[nodiscard]] const ChainLocation* saved(const ChainPlan& plan) const;
  void finish(std::size_t job);

  const Jobs& jobs_;
  CheckpointSet* checkpoints_;
  mutable std::mutex mutex_;
  std::vector<std::size_t> waiting_;  // the next one last
  std::vector<std::size_t> finished_chains_;
  std::size_t finished_tasks_ = 0;
  std::size_t settled_tasks_ = 0;  // finished, and not expected to grow
  double total_cost_ = 0;
  double later_cost_ = 0;
  double earlier_cost_ = 0;
  double new_cost_ = 0;
  SlowJob slowest_;
  bool is_stopping_ = false;
};

}  // namespace mdp::internal
