#include "run/summary.hpp"

#include <algorithm>

#include "run/job_pool.hpp"
#include "run/reweighting.hpp"

namespace mdp::internal {

Summary::Summary(const Jobs& jobs) : jobs_(jobs), results_(jobs.tasks()), shares_(jobs.tasks()) {
  for (std::size_t task = 0; task < jobs.tasks(); ++task) {
    for (const Parameters& point : points_of(jobs.schedule().tasks()[task])) {
      PointResult& result = results_[task].emplace_back();
      result.parameters = point;
      result.partial = true;
    }
  }
}

std::vector<Parameters> Summary::points_of(const Task& task) const {
  if (task.reweighted.empty()) return {task.parameters};
  std::vector<Parameters> points;
  for (const std::size_t point : task.reweighted) points.push_back(jobs_.study().points[point]);
  return points;
}

void Summary::add(std::size_t task, const TaskChains& chains) {
  std::vector<const ChainOutcome*> measured;
  std::size_t finished = 0;
  for (const auto& [index, chain] : chains) {
    const ChainPlan plan = jobs_.plan(task, index);
    shares_[task] += plan.share_done(chain.progress) / static_cast<double>(jobs_.chains());
    finished += plan.is_finished(chain.progress) ? 1 : 0;
    if (chain.measurements.sweeps() > 0) measured.push_back(&chain);
  }
  const Task& own = jobs_.schedule().tasks()[task];
  if (measured.empty()) return;
  if (!own.reweighted.empty()) {
    results_[task] = reweight(points_of(own), measured);
  } else {
    results_[task][0] = own.is_rung ? analyse_one(own.parameters, measured, "condensate_abs")
                                    : analyse_point(own.parameters, measured);
  }
  for (PointResult& result : results_[task]) result.partial = finished < jobs_.chains();
}

Result Summary::result() {
  double done = 0;
  double total = 0;
  for (std::size_t task = 0; task < jobs_.tasks(); ++task) {
    const double cost = jobs_.plan(task, 0).cost();
    total += cost;
    done += cost * shares_[task];
  }
  Result result{jobs_.schedule().assemble(std::move(results_))};
  for (PointResult& point : result.points) {
    if (!point.partial) continue;
    result.partial = true;
    point.warnings.insert(point.warnings.begin(), point.sweeps == 0 ? "Not measured yet: the run is partial."
                                                                    : "Not finished: the run is partial.");
  }
  result.fraction = result.partial ? done / total : 1;
  return result;
}

Result summarise(const Jobs& jobs, const std::filesystem::path& folder, const CheckpointSet& checkpoints,
                 int threads, SeriesFile* series) {
  // Each of a task's chains may be in another rank's file.
  CheckpointLoader loader(folder, std::min<std::size_t>(jobs.chains() + 2, 64));
  Summary summary(jobs);
  const auto add_task = [&](std::size_t number) {
    const Task& task = jobs.schedule().tasks()[number];
    TaskChains chains;
    std::vector<const Measurements*> measurements(jobs.chains());
    for (int index = 0; index < jobs.study().chains; ++index) {
      const ChainLocation* location = checkpoints.find(task.name, index);
      if (location == nullptr) continue;
      ChainOutcome& chain = chains[index];
      chain.progress = location->saved.progress;
      loader.load(*location,
                  [&](const Archive& archive) { chain.measurements.archive(archive.group("measurements")); });
      measurements[index] = &chain.measurements;
    }
    summary.add(number, chains);
    if (series == nullptr) return;
    if (task.point) series->add(*task.point, measurements);
    for (const std::size_t point : task.reweighted) series->add(point, measurements);
  };
  run_jobs(jobs.tasks(), threads, add_task, [](double) {});
  return summary.result();
}

}  // namespace mdp::internal
