#include "run/predecessor.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/directory_lock.hpp"
#include "models/nearness.hpp"
#include "run/chain_run.hpp"

namespace mdp::internal {
namespace {

[[noreturn]] void refuse_start(const std::string& directory, const std::string& cause) {
  throw InputError(fmt::format(R"("start_from": {} {})", directory, cause));
}

Manifest manifest_in(const std::string& directory) {
  std::optional<Manifest> manifest = Manifest::read(checkpoint_folder(directory));
  if (!manifest) refuse_start(directory, "holds no checkpoints of a run");
  if (!manifest->merged.empty())
    refuse_start(directory, "holds merged runs, without their states; name one of those runs");
  if (DirectoryLock::is_held(checkpoint_folder(directory)))
    refuse_start(directory, "is still running; stop it, or wait for it");
  return std::move(*manifest);
}

}  // namespace

Predecessor::Predecessor(const Study& study)
    : name_(study.start_from),
      manifest_(manifest_in(name_)),
      schedule_(manifest_.study),
      checkpoints_(checkpoint_folder(name_), manifest_.study.seed, manifest_.first_start),
      loader_(checkpoints_.folder(), 4) {
  const Schedule wanted(study);
  for (const Task& task : wanted.tasks()) {
    if (!task.points.empty()) static_cast<void>(task_for(task.parameters));
  }
}

std::vector<const ChainLocation*> Predecessor::chains_of(const Task& task) const {
  std::vector<const ChainLocation*> chains;
  for (int index = 0; index < manifest_.study.chains; ++index) {
    if (const ChainLocation* location = checkpoints_.find(task.name, index)) chains.push_back(location);
  }
  return chains;
}

const Task& Predecessor::task_for(const Parameters& point) const {
  const Task* nearest = nullptr;
  Nearness best{"it has saved no chain yet"};
  for (const Task& task : schedule_.tasks()) {
    if (task.points.empty() || chains_of(task).empty()) continue;
    Nearness own = nearness(task.parameters, point);
    if (nearest != nullptr && (!own.obstacle.empty() || own.distance >= best.distance)) continue;
    if (own.obstacle.empty()) nearest = &task;
    best = std::move(own);
  }
  if (nearest == nullptr)
    refuse_start(name_, fmt::format("cannot start {}: {}", stream_name(point), best.obstacle));
  return *nearest;
}

std::unique_ptr<Chain> Predecessor::start(const ChainPlan& plan) {
  const Task& task = task_for(plan.task.parameters);
  const std::vector<const ChainLocation*> chains = chains_of(task);
  const auto index = static_cast<std::size_t>(plan.index);
  const ChainLocation& location = *chains[index % chains.size()];
  const ChainProgress& progress = location.saved.progress;
  std::string ancestry =
      fmt::format(" after {} {} {}", manifest_.study.seed, task.name, progress.all_sweeps());
  // Those three repeat along a line of runs with one seed, but the stream that each leaves behind does not.
  if (!manifest_.study.start_from.empty()) {
    loader_.load(location, [&](const Archive& archive) {
      Stream earlier(0);
      earlier.archive(archive.group("stream"));
      ancestry += fmt::format(" {}", earlier());
    });
  }
  std::unique_ptr<Chain> chain = make_chain(plan, ancestry);
  const bool is_same = nearness(task.parameters, plan.task.parameters).distance == 0;
  loader_.load(location, [&](const Archive& archive) {
    chain->archive(
        archive.from(is_same ? Archive::Origin::kSameCouplings : Archive::Origin::kOtherCouplings));
    chain->check();
  });
  // A second copy of a state has yet to become independent of the first.
  if (is_same && index < chains.size()) chain->inherit(progress.all_sweeps());
  return chain;
}

}  // namespace mdp::internal
