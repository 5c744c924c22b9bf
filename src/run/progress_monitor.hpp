#pragma once

#include "mdp/run.hpp"
#include "run/local_job_queue.hpp"
#include "run/slow_thermalization.hpp"
#include "run/stopwatch.hpp"

namespace mdp::internal {

/// The caller's side of a run: it shows the progress, and knows when to stop.
class ProgressMonitor {
 public:
  explicit ProgressMonitor(const RunOptions& options) : options_(options) {
    if (!(options.time_limit.value_or(1) > 0)) throw InputError("--time-limit: expected seconds above 0");
    if (!(options.checkpoint_interval.value_or(1) > 0))
      throw InputError("--checkpoint-every: expected seconds above 0");
  }

  [[nodiscard]] double seconds() const { return clock_.seconds(); }

  void show(const LocalJobQueue& queue) {
    tell_of_slowest(queue);
    if (!options_.on_progress) return;
    if (!cost_before_start_) cost_before_start_ = queue.earlier_cost();
    Progress progress = queue.progress(*cost_before_start_);
    progress.seconds = seconds();
    options_.on_progress(progress);
  }

  /// Shows the progress now and then, and returns whether to stop.
  [[nodiscard]] bool watch(const LocalJobQueue& queue) {
    if (seconds() >= last_shown_ + kSecondsPerShow) {
      last_shown_ = seconds();
      show(queue);
    }
    return wants_to_stop();
  }

  [[nodiscard]] bool wants_to_stop() const {
    return (options_.time_limit && seconds() >= *options_.time_limit) ||
           (options_.should_stop && options_.should_stop());
  }

 private:
  static constexpr double kSecondsPerShow = 0.2;

  /// Again only if the time has doubled, so that a scan gives a few lines at most.
  void tell_of_slowest(const LocalJobQueue& queue) {
    const SlowJob slowest = queue.slowest();
    if (!options_.on_notice || slowest.seconds <= 2 * longest_told_) return;
    longest_told_ = slowest.seconds;
    const ChainPlan plan = queue.jobs().plan(slowest.job);
    const std::string which = plan.task.points.empty() ? "A run that the points need"
                                                       : "Point " + std::to_string(plan.task.points.front());
    options_.on_notice(which + ": " + describe_slow_thermalization(plan, slowest.seconds));
  }

  const RunOptions& options_;
  Stopwatch clock_;
  double last_shown_ = 0;
  double longest_told_ = 0;
  std::optional<double> cost_before_start_;
};

}  // namespace mdp::internal
