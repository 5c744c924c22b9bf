#include "run/saved_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/configuration_files.hpp"
#include "io/run_directory.hpp"
#include "run/thread_pool.hpp"

namespace mdp::internal {

SavedRun::SavedRun(const std::filesystem::path& directory, Manifest manifest, int threads)
    : directory_(directory),
      manifest_(std::move(manifest)),
      checkpoints_(checkpoint_folder(directory), manifest_.study.seed, manifest_.first_start),
      jobs_(manifest_, 1),
      threads_(threads) {
  if (jobs_.is_merged()) jobs_.schedule().restrict_to(checkpoints_.tasks());
}

bool SavedRun::has_every_chain() const {
  std::size_t finished = 0;
  for_each_chain([&](const ChainPlan& plan, const ChainLocation& location) {
    const ChainProgress& progress = location.saved.progress;
    finished += plan.is_finished(progress) ? 1 : 0;
  });
  return finished == jobs_.size() || jobs_.is_merged();
}

bool SavedRun::catch_up() {
  for (bool has_changed = false;; has_changed = true) {
    while (jobs_.schedule().may_grow() && has_every_chain() &&
           summarise(nullptr).plan_next_round(jobs_.schedule())) {
    }
    if (manifest_.study.precision.empty() || !raise_goals()) return has_changed;
  }
}

bool SavedRun::raise_goals() {
  const Result found = result();
  std::map<std::string, std::vector<const PointResult*>> groups;
  std::set<std::string> have_time;
  for (std::size_t task = 0; task < jobs_.tasks(); ++task) {
    const std::string& group = jobs_.schedule().group_of(task);
    for (const std::size_t point : jobs_.schedule().tasks()[task].points)
      groups[group].push_back(&found.points[point]);
    const ChainPlan plan = jobs_.plan(task, 0);
    const ChainLocation* first = find(plan);
    if (first != nullptr && plan.has_time(first->saved.progress)) have_time.insert(group);
  }
  bool has_changed = false;
  bool is_longer = false;
  for (const auto& [group, points] : groups) {
    const auto is_partial = [](const PointResult* point) { return point->partial; };
    if ((jobs_.schedule().has_rounds(group) && jobs_.schedule().may_grow()) ||
        std::any_of(points.begin(), points.end(), is_partial))
      continue;
    const Goal goal = manifest_.goal_of(group);
    const Goal next = next_goal(goal, manifest_.study, points, have_time.contains(group));
    if (next == goal) continue;
    manifest_.goals[group] = next;
    has_changed = true;
    is_longer = is_longer || (next.sweeps > goal.sweeps && jobs_.schedule().has_rounds(group));
  }
  // A method plans its later rounds anew from the longer chains.
  if (is_longer) jobs_.schedule() = Schedule(manifest_.study);
  return has_changed;
}

TaskOutcome SavedRun::analyse(std::size_t task, CheckpointLoader& loader, DataFiles* files) {
  const Task& own = jobs_.schedule().tasks()[task];
  std::map<int, const ChainLocation*> locations;
  std::vector<double> state;
  for (int index = 0; index < manifest_.study.chains; ++index) {
    const ChainPlan plan = jobs_.plan(task, index);
    const ChainLocation* location = find(plan);
    if (location == nullptr) continue;
    locations[index] = location;
    const ChainProgress& progress = location->saved.progress;
    state.insert(state.end(),
                 {static_cast<double>(progress.all_sweeps()), static_cast<double>(plan.dropped(progress)),
                  plan.share_done(progress), plan.is_finished(progress) ? 1.0 : 0.0});
  }
  const bool writes_series = files != nullptr && !own.points.empty();
  if (const std::scoped_lock lock(mutex_);
      !writes_series && analyses_.contains(own.name) && analyses_[own.name].state == state)
    return analyses_[own.name].outcome;

  TaskChains chains;
  std::vector<const Measurements*> measurements(jobs_.chains());
  for (const auto& [index, location] : locations) {
    ChainOutcome& chain = chains[index];
    chain.progress = location->saved.progress;
    loader.load(*location,
                [&](const Archive& archive) { chain.measurements.archive(archive.group("measurements")); });
    measurements[index] = &chain.measurements;
  }
  TaskOutcome outcome = analyse_task(jobs_, task, chains);
  if (files != nullptr) {
    for (const std::size_t point : own.points) files->series.add(point, measurements);
    std::erase_if(measurements,
                  [](const Measurements* chain) { return chain == nullptr || chain->sweeps() == 0; });
    if (own.tabulate != nullptr && !measurements.empty())
      files->tables.add(own.points, own.tabulate(points_of(manifest_.study, own), measurements));
  } else {
    const std::scoped_lock lock(mutex_);
    analyses_[own.name] = {std::move(state), outcome};
  }
  return outcome;
}

Summary SavedRun::summarise(DataFiles* files) {
  // Each of a task's chains may be in another rank's file.
  CheckpointLoader loader(checkpoints_.folder(), std::min<std::size_t>(jobs_.chains() + 2, 64));
  Summary summary(jobs_);
  run_jobs(
      jobs_.tasks(), threads_, [&](std::size_t task) { summary.add(task, analyse(task, loader, files)); },
      [](double) {});
  return summary;
}

std::uint64_t SavedRun::dropped_configurations(const ChainPlan& plan, const ChainProgress& progress) {
  const std::uint64_t dropped = plan.dropped(progress);
  return dropped > 0 ? progress.thermalization.sweeps + dropped : 0;
}

Result SavedRun::write_data() {
  std::uint64_t most_sweeps = 0;
  for_each_chain([&](const ChainPlan&, const ChainLocation& location) {
    const ChainProgress& progress = location.saved.progress;
    most_sweeps = std::max(most_sweeps, progress.measurement.sweeps);
  });
  DataFiles files{{directory_ / kSeriesName, manifest_.study, most_sweeps},
                  TableFile(directory_ / kTablesName)};
  Summary summary = summarise(&files);
  for (std::size_t point = 0; point < manifest_.study.points.size(); ++point) {
    if (const std::vector<BinTable> tables = summary.tables_of(point); !tables.empty())
      files.tables.add({point}, {tables});
  }
  Result result = summary.result();
  files.series.commit();
  files.tables.commit();
  if (manifest_.study.configurations == 0) return result;
  AtomicFile joined(directory_ / kConfigurationsName);
  for_each_chain([&](const ChainPlan& plan, const ChainLocation& location) {
    const ChainProgress& progress = location.saved.progress;
    if (!plan.task.writes_configurations) return;
    copy_part(part_path(checkpoints_.folder(), plan.task.name, plan.index), progress.written,
              dropped_configurations(plan, progress),
              fmt::format(R"({{"point":{},)", plan.task.points.front()),
              [&](std::string_view text) { joined.write(text); });
  });
  joined.commit();
  return result;
}

void SavedRun::verify_configurations() const {
  for_each_chain([&](const ChainPlan& plan, const ChainLocation& location) {
    const ChainProgress& progress = location.saved.progress;
    verify_part(part_path(checkpoints_.folder(), plan.task.name, plan.index), progress.written);
  });
}

}  // namespace mdp::internal
