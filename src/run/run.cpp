#include "mdp/run.hpp"

#include "io/scratch_directory.hpp"
#include "run/directory_run.hpp"
#include "run/local_job_queue.hpp"
#include "run/machine.hpp"
#include "run/memory_store.hpp"
#include "run/progress_monitor.hpp"
#include "run/workers.hpp"

namespace mdp {

Result run(const Config& config, const RunOptions& options) {
  using namespace internal;
  if (!options.directory.empty()) return lead_run(config, options, nullptr);

  // These three work on checkpoints.
  const Study& study = Study::of(config);
  if (!study.precision.empty() || !study.start_from.empty() ||
      (study.has_learners() && study.learners() > 1)) {
    const ScratchDirectory scratch;
    RunOptions own = options;
    own.directory = scratch.path();
    return lead_run(config, own, nullptr);
  }

  ProgressMonitor monitor(options);
  const int threads = threads_to_use(options.threads);
  require_feasible(config, threads);
  const Manifest manifest = Manifest::of(study);
  Jobs jobs(manifest, threads);
  MemoryStore store(jobs);
  for (std::size_t finished = 0; finished < jobs.tasks();) {
    LocalJobQueue queue(jobs, nullptr, finished);
    monitor.show(queue);
    run_workers(jobs, threads, queue, store, [&] { return monitor.watch(queue); });
    monitor.show(queue);
    finished = jobs.tasks();
    store.plan_next_round(jobs.schedule());
    if (queue.is_stopping()) break;
  }
  Result result = store.result();
  result.threads = threads;
  result.wall_seconds = monitor.seconds();
  return result;
}

}  // namespace mdp
