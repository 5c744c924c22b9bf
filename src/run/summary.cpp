#include "run/summary.hpp"

#include <algorithm>

#include "estimates/diagnostics.hpp"
#include "methods/precision.hpp"
#include "run/slow_thermalization.hpp"

namespace mdp::internal {
namespace {

std::vector<PointResult> unmeasured(const Study& study, const Task& task) {
  std::vector<PointResult> results;
  for (const Parameters& point : points_of(study, task)) {
    PointResult& result = results.emplace_back();
    result.parameters = point;
    result.partial = true;
  }
  return results;
}

}  // namespace

std::vector<Parameters> points_of(const Study& study, const Task& task) {
  if (task.points.empty()) return {task.parameters};
  std::vector<Parameters> points;
  for (const std::size_t point : task.points) points.push_back(study.points[point]);
  return points;
}

TaskOutcome analyse_task(const Jobs& jobs, std::size_t task, TaskChains& chains) {
  ChainRecords measured;
  double share = 0;
  double seconds = 0;
  double thermalization_seconds = 0;
  std::uint64_t unmeasured_sweeps = 0;  // of the chains that are still thermalizing
  double slowest = 0;
  std::size_t finished = 0;
  for (auto& [index, chain] : chains) {
    const ChainPlan plan = jobs.plan(task, index);
    share += plan.share_done(chain.progress) / static_cast<double>(jobs.chains());
    finished += plan.is_finished(chain.progress) ? 1 : 0;
    chain.drop_first(plan.dropped(chain.progress));
    seconds += chain.progress.measurement.seconds;
    thermalization_seconds += chain.progress.thermalization.seconds;
    if (chain.measurements.sweeps() > 0) {
      measured.push_back(&chain.measurements);
    } else {
      unmeasured_sweeps += chain.progress.thermalization.sweeps;
      slowest = std::max(slowest, slow_thermalization(plan, chain.progress));
    }
  }
  const Task& own = jobs.schedule().tasks()[task];
  std::vector<PointResult> results =
      measured.empty() ? unmeasured(jobs.study(), own) : own.analyse(points_of(jobs.study(), own), measured);
  for (PointResult& result : results) {
    result.partial = measured.empty() || (finished < jobs.chains() && !jobs.is_merged());
    result.thermalization_sweeps += unmeasured_sweeps;
    if (slowest > 0 && !own.points.empty()) {
      result.diagnostics.push_back(
          {"partial", kEveryObservable, describe_slow_thermalization(jobs.plan(task, 0), slowest)});
    }
    result.seconds = seconds / static_cast<double>(results.size());
    result.thermalization_seconds = thermalization_seconds / static_cast<double>(results.size());
  }
  return {std::move(results), share};
}

void ChainOutcome::drop_first(std::uint64_t sweeps) {
  if (sweeps == 0) return;
  measurements.drop_first(sweeps);
  const double seconds = progress.measurement.seconds * static_cast<double>(sweeps) /
                         static_cast<double>(progress.measurement.sweeps);
  progress.measurement.sweeps -= sweeps;
  progress.measurement.seconds -= seconds;
  progress.thermalization.sweeps += sweeps;
  progress.thermalization.seconds += seconds;
}

Summary::Summary(const Jobs& jobs) : jobs_(jobs) { follow_schedule(); }

void Summary::follow_schedule() {
  shares_.resize(jobs_.tasks());
  for (std::size_t task = results_.size(); task < jobs_.tasks(); ++task)
    results_.push_back(unmeasured(jobs_.study(), jobs_.schedule().tasks()[task]));
}

void Summary::add(std::size_t task, TaskOutcome outcome) {
  results_[task] = std::move(outcome.results);
  shares_[task] = outcome.share_done;
}

Result Summary::result() {
  double done = 0;
  double total = 0;
  for (std::size_t task = 0; task < jobs_.tasks(); ++task) {
    const ChainPlan plan = jobs_.plan(task, 0);
    total += plan.cost() + plan.later_cost();
    done += plan.cost() * shares_[task];
  }
  Result result{jobs_.schedule().assemble(std::move(results_))};
  for (PointResult& point : result.points) {
    if (point.partial) {
      result.partial = true;
      point.diagnostics.insert(point.diagnostics.begin(),
                               {"partial", kEveryObservable,
                                point.sweeps == 0 ? "Not measured yet: the run is partial."
                                                  : "Not finished: the run is partial."});
    } else {
      note_missed_precision(jobs_.study(), point);
    }
    complete_diagnostics(point);
  }
  result.fraction = result.partial ? done / total : 1;
  return result;
}

bool Summary::plan_next_round(Schedule& schedule) const {
  const auto is_partial = [](const std::vector<PointResult>& task) { return task.front().partial; };
  return std::none_of(results_.begin(), results_.end(), is_partial) && schedule.grow(results_);
}

}  // namespace mdp::internal
