#pragma once

#include <mutex>
#include <vector>

#include "mdp/result.hpp"
#include "run/chain_store.hpp"
#include "run/jobs.hpp"
#include "run/summary.hpp"

namespace mdp::internal {

/// For a run without a directory. A task is analysed, and its series freed, when its last chain ends.
class MemoryStore final : public ChainStore {
 public:
  explicit MemoryStore(const Jobs& jobs) : jobs_(jobs), waiting_(jobs.tasks()), summary_(jobs) {}

  [[nodiscard]] std::filesystem::path folder() const override { return {}; }
  void load(const ChainLocation& /*location*/, ChainRun& /*chain*/) override {}
  bool tick() override { return false; }

  void keep(std::size_t job, ChainRun& chain) override {
    chain.settle();
    std::unique_lock lock(mutex_);
    const std::size_t task = jobs_.task_of(job);
    waiting_[task][chain.plan().index] = {chain.measurements(), chain.progress()};
    if (waiting_[task].size() < jobs_.chains()) return;
    lock.unlock();
    analyse(task);
  }

  void commit() override {
    for (std::size_t task = 0; task < waiting_.size(); ++task) {
      if (!waiting_[task].empty()) analyse(task);
    }
  }

  void plan_next_round(Schedule& schedule) {
    if (!summary_.plan_next_round(schedule)) return;
    summary_.follow_schedule();
    waiting_.resize(jobs_.tasks());
  }

  Result result() { return summary_.result(); }

 private:
  void analyse(std::size_t task) {
    TaskChains chains = std::exchange(waiting_[task], {});
    summary_.add(task, analyse_task(jobs_, task, chains));
  }

  const Jobs& jobs_;
  std::mutex mutex_;
  std::vector<TaskChains> waiting_;
  Summary summary_;
};

}  // namespace mdp::internal
