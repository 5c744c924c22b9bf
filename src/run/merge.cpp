// Runs with different seeds as one run with all their chains. Its checkpoints hold only the measurements, and
// its result is made from them as any other is.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "config/difference.hpp"
#include "config/keys.hpp"
#include "io/configuration_files.hpp"
#include "io/directory_lock.hpp"
#include "io/run_directory.hpp"
#include "io/scratch_directory.hpp"
#include "mdp/run.hpp"
#include "run/machine.hpp"
#include "run/saved_run.hpp"
#include "run/stopwatch.hpp"

namespace mdp {
namespace internal {
namespace {

using Path = std::filesystem::path;

[[noreturn]] void refuse_merge(const Path& directory, const std::string& cause) {
  throw InputError(fmt::format("cannot merge {}: {}", directory.string(), cause));
}

Manifest manifest_to_merge(const Path& directory) {
  std::optional<Manifest> manifest = Manifest::read(checkpoint_folder(directory));
  if (!manifest) {
    const std::optional<StoredResult> stored = read_result(directory);
    if (stored && stored->method == Method::kExact) refuse_merge(directory, "an exact result has no chains");
    refuse_merge(directory,
                 stored ? "its checkpoints, which hold the chains' sums, are gone" : "it holds no run");
  }
  if (is_running(directory)) refuse_merge(directory, "it is still running");
  return std::move(*manifest);
}

/// Returns all the seeds.
std::set<std::uint64_t> require_independent_repeats(const std::vector<Path>& directories,
                                                    const std::vector<Manifest>& runs) {
  std::map<std::uint64_t, Path> owners;
  std::set<std::uint64_t> seeds;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (const auto difference = difference_in_physics(runs.front().study, runs[i].study))
      refuse_merge(directories[i], fmt::format("its parameters are not those of {}: {}",
                                               directories.front().string(), *difference));
    for (const std::uint64_t seed : runs[i].seeds()) {
      if (!seeds.insert(seed).second)
        refuse_merge(directories[i],
                     fmt::format("its seed {} is also that of {}, so they have the same chains", seed,
                                 owners[seed].string()));
      owners[seed] = directories[i];
    }
  }
  return seeds;
}

Manifest joint_manifest(const std::vector<Manifest>& runs) {
  Json config = Json::parse(runs.front().study.understood);
  for (const char* key : {"sweeps", "seconds", "precision", "thermalization", kThermalizationAsFor,
                          kRaisedFrom, kLearningChains, "start_from"})
    config.erase(key);
  int chains = 0;
  std::size_t bins = 0;
  std::uint64_t configurations = 0;
  std::vector<std::string> configs;
  for (const Manifest& run : runs) {
    chains += run.study.chains;
    bins = std::max(bins, run.study.bins);
    configurations += run.study.configurations;
    if (run.merged.empty()) configs.push_back(run.study.understood);
    configs.insert(configs.end(), run.merged.begin(), run.merged.end());
  }
  config.update({{"chains", chains}, {"bins", bins}});
  if (configurations > 0) config["configurations"] = configurations;
  Manifest joint{
      Study::of(Config::parse(config.dump())), std::vector<std::uint64_t>(chains), {describe_start(1, 1)}};
  joint.merged = std::move(configs);
  return joint;
}

/// Copies what a run's chains have kept to `folder`, where they are numbered from `first_chain`.
void copy_chains(const SavedRun& run, int first_chain, std::uint64_t seed, const Path& folder) {
  CheckpointLoader loader(run.checkpoints().folder(), 64);
  CheckpointWriter writer(folder / fmt::format("00001-merged-{:06}.h5", first_chain), seed);
  run.for_each_chain([&](const ChainPlan& plan, const ChainLocation& location) {
    ChainOutcome chain{{}, location.saved.progress};
    loader.load(location,
                [&](const Archive& archive) { chain.measurements.archive(archive.group("measurements")); });
    if (chain.progress.written.bytes > 0) {
      ConfigurationPart part(part_path(folder, plan.task.name, first_chain + plan.index), {});
      copy_part(part_path(run.checkpoints().folder(), plan.task.name, plan.index), chain.progress.written,
                SavedRun::dropped_configurations(plan, chain.progress), {},
                [&](std::string_view text) { part.write(text); });
      chain.progress.written = part.sync();
    }
    chain.drop_first(plan.dropped(chain.progress));
    writer.add({plan.task.name, first_chain + plan.index, chain.progress},
               [&](const Archive& archive) { chain.measurements.archive(archive.group("measurements")); });
  });
  writer.commit();
}

Result merge_into(const std::vector<Path>& directories, const Path& output, const RunOptions& options) {
  const Stopwatch clock;
  const int threads = threads_to_use(options.threads);
  if (directories.empty()) throw InputError("give the directories of the runs to merge");
  std::vector<Manifest> manifests;
  manifests.reserve(directories.size());
  for (const Path& directory : directories) manifests.push_back(manifest_to_merge(directory));
  const std::set<std::uint64_t> seeds = require_independent_repeats(directories, manifests);
  require_room_for_merge(output, seeds);
  const Manifest joint = joint_manifest(manifests);
  std::vector<std::unique_ptr<SavedRun>> runs;
  for (std::size_t i = 0; i < directories.size(); ++i) {
    SavedRun& run =
        *runs.emplace_back(std::make_unique<SavedRun>(directories[i], std::move(manifests[i]), threads));
    run.verify_configurations();
    run.catch_up();
    if (!run.has_every_chain())
      refuse_merge(directories[i],
                   R"(it has not finished. Continue it, or cut it short with a lower "sweeps" or "seconds")");
  }

  make_directory(output);
  const DirectoryTurn turn(output, options.should_stop);
  // The checkpoints are written aside, so that an earlier merge stays whole until this one is.
  const ScratchDirectory aside(output);
  const Path folder = checkpoint_folder(aside.path());
  // A run takes no turn, and is kept out by the lock of whichever folder is in place.
  for (const Path& own : {checkpoint_folder(output), folder}) make_directory(own);
  const DirectoryLock earlier_lock(checkpoint_folder(output), DirectoryLock::Holder::kLeader);
  const DirectoryLock lock(folder, DirectoryLock::Holder::kLeader);
  require_room_for_merge(output, seeds);  // until now the directory could change
  int chains = 0;
  for (const auto& run : runs)
    copy_chains(*run, std::exchange(chains, chains + run->jobs().study().chains), joint.study.seed, folder);
  joint.write(folder);
  std::error_code absent;
  std::filesystem::rename(checkpoint_folder(output), aside.path() / "earlier", absent);
  std::filesystem::rename(folder, checkpoint_folder(output));

  SavedRun merged(output, joint, threads);
  merged.catch_up();
  Result result = merged.write_data();
  result.threads = threads;
  result.wall_seconds = clock.seconds();
  write_result(output, Method::kMerging, joint, result);
  return result;
}

}  // namespace
}  // namespace internal

Result merge(const std::vector<std::filesystem::path>& directories, const RunOptions& options) {
  using namespace internal;
  if (!options.directory.empty()) return merge_into(directories, options.directory, options);
  return merge_into(directories, ScratchDirectory().path(), options);
}

}  // namespace mdp
