#include "run/directory_run.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <span>

#include "io/directory_lock.hpp"
#include "io/run_directory.hpp"
#include "run/checkpoint_store.hpp"
#include "run/joint_learning.hpp"
#include "run/local_job_queue.hpp"
#include "run/machine.hpp"
#include "run/predecessor.hpp"
#include "run/progress_monitor.hpp"
#include "run/remote_job_queue.hpp"
#include "run/saved_run.hpp"
#include "run/workers.hpp"

namespace mdp::internal {
namespace {

namespace fs = std::filesystem;

std::string file_prefix(const Manifest& run, int rank, int round) {
  return fmt::format("{:05}-{}{}", run.starts.size(), rank, round > 0 ? fmt::format("r{}", round) : "");
}

/// Whether chains whose thermalization is being raised had better begin again: none has a sweep to keep, or
/// some were never tuned.
bool is_worth_restarting(const SavedRun& run) {
  bool keeps_sweeps = false;
  bool lacks_tuning = false;
  run.for_each_chain([&](const ChainPlan& plan, const ChainLocation& location) {
    const ChainProgress& progress = location.saved.progress;
    if (!progress.is_thermalized) return;
    const Needs needs = chain_kind_of(plan.task.parameters).needs;
    lacks_tuning = lacks_tuning || (needs.tuning != Tuning::kHelps && plan.dropped(progress) > 0 &&
                                    progress.thermalization.sweeps < needs.least_thermalization);
    keeps_sweeps = keeps_sweeps || plan.dropped(progress) < progress.measurement.sweeps;
  });
  return lacks_tuning || !keeps_sweeps;
}

/// The jobs that take their first state from another run, and have not yet.
std::vector<std::size_t> unborn_chains(const SavedRun& run) {
  std::vector<std::size_t> jobs;
  for (std::size_t job = 0; job < run.jobs().size() && !run.jobs().study().start_from.empty(); ++job) {
    const ChainPlan plan = run.jobs().plan(job);
    if (!plan.task.points.empty() && run.find(plan) == nullptr) jobs.push_back(job);
  }
  return jobs;
}

/// Saves them as chains of no sweeps, so that the run no longer depends on its predecessor.
void take_first_states(Predecessor& predecessor, SavedRun& run) {
  const std::string name = file_prefix(run.manifest(), 0, 0) + "-first.h5";
  CheckpointWriter writer(run.checkpoints().folder() / name, run.manifest().study.seed);
  for (const std::size_t job : unborn_chains(run)) {
    const ChainPlan plan = run.jobs().plan(job);
    writer.add({plan.task.name, plan.index, {}},
               [&](const Archive& archive) { predecessor.start(plan)->archive(archive); });
  }
  run.checkpoints().add(name, writer.commit());
}

/// Returns the threads of all ranks.
int instruct(Communicator& ranks, const RunOptions& options, int threads) {
  ranks.broadcast(Json(options.checkpoint_interval.value_or(0)).dump() + '\n' +
                  fs::absolute(options.directory).string());
  return ranks.sum(threads);
}

/// What an assistant needs to sample a round. The tasks of later rounds belong to no point.
std::string describe_round(SavedRun& run) {
  Json tasks = Json::array();
  for (const Task& task :
       std::span(run.jobs().schedule().tasks()).subspan(Schedule(run.jobs().study()).tasks().size())) {
    tasks.push_back({{"parameters", parameters_json(task.parameters)},
                     {"numbers", task.parameters.numbers},
                     {"name", task.name},
                     {"group", task.group},
                     {"seconds", task.seconds},
                     {"is_budget", task.is_budget},
                     {"measuring_per_thermalizing", task.measuring_per_thermalizing}});
  }
  return Json{{"manifest", run.manifest().text()}, {"tasks", std::move(tasks)}}.dump();
}

void adopt_tasks(const Json& tasks, Schedule& schedule) {
  for (const Json& task : tasks) {
    Parameters parameters = Config::parse(task.at("parameters").dump()).points().front();
    task.at("numbers").get_to(parameters.numbers);  // a method may add some that are no keys
    schedule.adopt({std::move(parameters),
                    task.at("name"),
                    nullptr,
                    {},
                    false,
                    task.at("seconds"),
                    task.at("is_budget"),
                    task.at("measuring_per_thermalizing"),
                    nullptr,
                    task.at("group")});
  }
}

void lead_round(const Jobs& jobs, int threads, LocalJobQueue& queue, ChainStore& store, Communicator* ranks,
                ProgressMonitor& monitor) {
  std::optional<JobQueueServer> server;
  if (ranks != nullptr) server.emplace(*ranks, queue);
  monitor.show(queue);
  run_workers(jobs, threads, queue, store, [&] {
    if (server) server->is_done({});
    return monitor.watch(queue);
  });
  while (server && !server->is_done(std::chrono::milliseconds(100)))
    queue.report({0, {}, monitor.watch(queue)});
  monitor.show(queue);
}

void lead_rounds(SavedRun& run, const RunOptions& options, int threads, Communicator* ranks,
                 ProgressMonitor& monitor) {
  const fs::path& folder = run.checkpoints().folder();
  const auto catch_up = [&](int round) {
    share_lessons(run, file_prefix(run.manifest(), 0, round) + "-lessons.h5");
    if (run.catch_up()) run.manifest().write(folder);
  };
  catch_up(0);
  bool is_stopping = false;
  for (int round = 0; round == 0 || !(is_stopping || run.has_every_chain()); ++round) {
    if (ranks != nullptr) ranks->broadcast(describe_round(run));
    LocalJobQueue queue(run.jobs(), &run.checkpoints());
    CheckpointStore store(folder, file_prefix(run.manifest(), 0, round), run.manifest().study.seed,
                          options.checkpoint_interval, queue);
    lead_round(run.jobs(), threads, queue, store, ranks, monitor);
    is_stopping = queue.is_stopping() || monitor.wants_to_stop();
    catch_up(round + 1);
  }
  if (ranks != nullptr) ranks->broadcast({});
}

}  // namespace

Result lead_run(const Config& config, const RunOptions& options, Communicator* ranks) {
  ProgressMonitor monitor(options);
  const int neighbours = ranks != nullptr ? ranks->neighbours().processes : 1;
  const int threads = ranks != nullptr ? threads_to_use(options.threads, ranks->neighbours())
                                       : threads_to_use(options.threads);
  const Study& study = Study::of(config);
  const fs::path folder = checkpoint_folder(options.directory);

  // Refusals come before anything is written. Until the lock is taken the directory may still change.
  Work work = find_work(options.directory, Method::kSampling, study);
  if (work.is_done()) return std::move(*work.finished);
  require_feasible(config, threads * neighbours);
  std::optional<Predecessor> predecessor;
  if (!study.start_from.empty() && work.manifest.starts.empty()) predecessor.emplace(study);
  make_directory(folder);
  const DirectoryLock lock(folder, DirectoryLock::Holder::kLeader);
  work = find_work(options.directory, Method::kSampling, study);
  if (work.is_done()) return std::move(*work.finished);
  auto run = std::make_unique<SavedRun>(options.directory, std::move(work.manifest), threads);
  if (work.raises_thermalization && is_worth_restarting(*run))
    run = std::make_unique<SavedRun>(options.directory, run->manifest().restarted(), threads);
  run->verify_configurations();

  if (work.finished && run->has_every_chain()) {
    // result.json stays as it is, since its numbers may have been published.
    run->write_data();
    return std::move(*work.finished);
  }
  if (!predecessor && !unborn_chains(*run).empty()) predecessor.emplace(study);

  run->manifest().starts.push_back(describe_start(threads, ranks != nullptr ? ranks->size() : 1));
  remove_leftovers(folder);
  run->manifest().write(folder);
  run->checkpoints().remove_outdated();
  if (predecessor) take_first_states(*predecessor, *run);

  const int all_threads = ranks != nullptr ? instruct(*ranks, options, threads) : threads;
  run->set_all_threads(all_threads);
  lead_rounds(*run, options, threads, ranks, monitor);
  Result result = run->write_data();
  result.threads = all_threads;
  result.wall_seconds = monitor.seconds();
  write_result(options.directory, Method::kSampling, run->manifest(), result);
  return result;
}

void assist_run(const RunOptions& options, Communicator& ranks) {
  const std::string text = ranks.broadcast({});
  if (text.empty()) return;
  const std::size_t line_end = text.find('\n');
  const double interval = Json::parse(text.substr(0, line_end));
  const fs::path folder = checkpoint_folder(text.substr(line_end + 1));
  const int threads = threads_to_use(options.threads, ranks.neighbours());
  const int all_threads = ranks.sum(threads);
  await_directory(folder);

  const DirectoryLock lock(folder, DirectoryLock::Holder::kAssistant);
  for (int round = 0;; ++round) {
    const std::string description = ranks.broadcast({});
    if (description.empty()) return;
    const Json instructions = Json::parse(description);
    const Manifest run = Manifest::parse(instructions.at("manifest"));
    Jobs jobs(run, all_threads);
    adopt_tasks(instructions.at("tasks"), jobs.schedule());
    RemoteJobQueue queue(ranks);
    CheckpointStore store(folder, file_prefix(run, ranks.rank(), round), run.study.seed,
                          interval > 0 ? std::optional(interval) : std::nullopt, queue);
    run_workers(jobs, threads, queue, store, [&] { return options.should_stop && options.should_stop(); });
    queue.leave();
  }
}

}  // namespace mdp::internal
