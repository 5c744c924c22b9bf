#include "mdp/run.hpp"

#include "run/crew.hpp"
#include "run/dispatcher.hpp"
#include "run/machine.hpp"
#include "run/memory_keeper.hpp"
#include "run/supervisor.hpp"
#include "run/team_run.hpp"

namespace mdp {

Result run(const Config& config, const RunOptions& options) {
  using namespace internal;
  if (!options.directory.empty()) return lead_run(config, options, nullptr);

  Supervisor supervisor(options);
  const int threads = threads_to_use(options.threads);
  require_feasible(config, threads);
  const Manifest manifest = Manifest::of(Study::of(config));
  const Jobs jobs(manifest, threads);
  Dispatcher dispatcher(jobs, nullptr);
  MemoryKeeper keeper(jobs);
  supervisor.show(dispatcher);
  run_crew(jobs, threads, dispatcher, keeper, [&] { return supervisor.watch(dispatcher); });
  Result result = keeper.result();
  result.threads = threads;
  result.wall_seconds = supervisor.seconds();
  supervisor.show(dispatcher);
  return result;
}

}  // namespace mdp
