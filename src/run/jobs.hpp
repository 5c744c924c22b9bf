#pragma once

#include <cstddef>

#include "io/manifest.hpp"
#include "methods/schedule.hpp"
#include "run/chain_plan.hpp"

namespace mdp::internal {

/// The chains of all of a run's tasks, numbered alike on every rank.
class Jobs {
 public:
  /// `threads` counts those of all ranks.
  Jobs(const Manifest& run, int threads) : run_(run), schedule_(run.study), threads_(threads) {}

  void set_threads(int threads) { threads_ = threads; }

  [[nodiscard]] const Study& study() const { return run_.study; }
  /// Merged runs have all finished, but need not all have every task.
  [[nodiscard]] bool is_merged() const { return !run_.merged.empty(); }
  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  Schedule& schedule() { return schedule_; }
  [[nodiscard]] std::size_t tasks() const { return schedule_.tasks().size(); }
  [[nodiscard]] std::size_t chains() const { return run_.study.chains; }
  [[nodiscard]] std::size_t size() const { return tasks() * chains(); }

  [[nodiscard]] std::size_t task_of(std::size_t job) const { return job / chains(); }
  [[nodiscard]] ChainPlan plan(std::size_t job) const { return plan(task_of(job), job % chains()); }
  [[nodiscard]] ChainPlan plan(std::size_t task, std::size_t chain) const {
    return {run_, schedule_.tasks()[task], schedule_.group_of(task), static_cast<int>(chain), threads_};
  }

 private:
  const Manifest& run_;
  Schedule schedule_;
  int threads_;
};

}  // namespace mdp::internal
