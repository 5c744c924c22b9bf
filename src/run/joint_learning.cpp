#include "run/joint_learning.hpp"

#include <algorithm>
#include <functional>
#include <optional>

#include "run/chain_run.hpp"

namespace mdp::internal {
namespace {

bool is_ready_to_share(const SavedRun& run, std::size_t task) {
  bool any_waits = false;
  for (std::size_t index = 0; index < run.jobs().chains(); ++index) {
    const ChainPlan plan = run.jobs().plan(task, index);
    const ChainLocation* location = run.find(plan);
    if (location == nullptr) return false;
    const bool waits = plan.waits_for_others(location->saved.progress);
    if (!waits && !location->saved.progress.is_thermalized) return false;
    any_waits = any_waits || waits;
  }
  return any_waits;
}

}  // namespace

void share_lessons(SavedRun& run, const std::string& name) {
  const Jobs& jobs = run.jobs();
  CheckpointLoader loader(run.checkpoints().folder(), std::min<std::size_t>(jobs.chains() + 2, 64));
  // One chain at a time, so that this needs no more memory than a thread does.
  const auto load = [&](const ChainPlan& plan) {
    std::unique_ptr<Chain> chain = make_chain(plan, {});
    loader.load(*run.find(plan), [&](const Archive& archive) { chain->archive(archive); });
    return chain;
  };
  std::optional<CheckpointWriter> writer;
  for (std::size_t task = 0; task < jobs.tasks(); ++task) {
    if (!is_ready_to_share(run, task)) continue;
    std::vector<double> sums;
    for (int index = 0; index < jobs.study().learners(); ++index) {
      const std::vector<double> own = load(jobs.plan(task, index))->lessons();
      sums.resize(own.size());
      std::transform(own.begin(), own.end(), sums.begin(), sums.begin(), std::plus());
    }
    for (std::size_t index = 0; index < jobs.chains(); ++index) {
      const ChainPlan plan = jobs.plan(task, index);
      ChainProgress progress = run.find(plan)->saved.progress;
      // Chains that were added to a run learn from those that are already measuring, and leave them alone.
      if (std::exchange(progress.is_thermalized, true)) continue;
      const std::unique_ptr<Chain> chain = load(plan);
      chain->adopt(sums);
      if (!writer) writer.emplace(run.checkpoints().folder() / name, jobs.study().seed);
      writer->add({plan.task.name, plan.index, progress},
                  [&](const Archive& archive) { chain->archive(archive); });
    }
  }
  if (!writer) return;
  run.checkpoints().add(name, writer->commit());
  run.checkpoints().remove_outdated();
}

}  // namespace mdp::internal
