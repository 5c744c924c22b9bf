#include "run/local_job_queue.hpp"

#include <algorithm>

namespace mdp::internal {

LocalJobQueue::LocalJobQueue(const Jobs& jobs, CheckpointSet* checkpoints, std::size_t finished)
    : jobs_(jobs), checkpoints_(checkpoints), finished_chains_(jobs.tasks()) {
  std::vector<double> costs(jobs.size());
  for (std::size_t job = jobs.size(); job-- > 0;) {
    const ChainPlan plan = jobs.plan(job);
    const ChainLocation* location = saved(plan);
    const ChainProgress progress = location != nullptr ? location->saved.progress : ChainProgress{};
    total_cost_ += costs[job] = plan.cost();
    later_cost_ += plan.later_cost();
    const bool is_finished = jobs.task_of(job) < finished || plan.is_finished(progress);
    earlier_cost_ += costs[job] * (is_finished ? 1 : plan.share_done(progress));
    if (is_finished) {
      finish(job);
    } else if (!plan.waits_for_others(progress)) {
      waiting_.push_back(job);
    }
  }
  std::stable_sort(waiting_.begin(), waiting_.end(),
                   [&](std::size_t a, std::size_t b) { return costs[a] < costs[b]; });
}

const ChainLocation* LocalJobQueue::saved(const ChainPlan& plan) const {
  return checkpoints_ != nullptr ? checkpoints_->find(plan.task.name, plan.index) : nullptr;
}

void LocalJobQueue::finish(std::size_t job) {
  if (++finished_chains_[jobs_.task_of(job)] < jobs_.chains()) return;
  ++finished_tasks_;
  if (jobs_.plan(job).later_cost() == 0) ++settled_tasks_;
}

std::optional<Assignment> LocalJobQueue::next_job() {
  const std::scoped_lock lock(mutex_);
  if (is_stopping_ || waiting_.empty()) return std::nullopt;
  Assignment assignment{waiting_.back(), std::nullopt};
  waiting_.pop_back();
  if (const ChainLocation* location = saved(jobs_.plan(assignment.job))) assignment.saved = *location;
  return assignment;
}

bool LocalJobQueue::report(const Report& report) {
  const std::scoped_lock lock(mutex_);
  new_cost_ += report.cost;
  if (report.slowest.seconds > slowest_.seconds) slowest_ = report.slowest;
  for (const std::size_t job : report.finished_jobs) finish(job);
  is_stopping_ = is_stopping_ || report.wants_to_stop;
  return is_stopping_;
}

void LocalJobQueue::note_checkpoint(const std::string& file, const std::vector<SavedChain>& chains) {
  const std::scoped_lock lock(mutex_);
  checkpoints_->add(file, chains);
  checkpoints_->remove_outdated();
}

bool LocalJobQueue::is_stopping() const {
  const std::scoped_lock lock(mutex_);
  return is_stopping_;
}

SlowJob LocalJobQueue::slowest() const {
  const std::scoped_lock lock(mutex_);
  return slowest_;
}

Progress LocalJobQueue::progress(double cost_before_start) const {
  const std::scoped_lock lock(mutex_);
  const double done =
      finished_tasks_ == jobs_.tasks() ? total_cost_ : std::min(earlier_cost_ + new_cost_, total_cost_);
  const double total = total_cost_ + later_cost_;
  return {done / total, 0, settled_tasks_, jobs_.tasks(), cost_before_start / total};
}

}  // namespace mdp::internal
