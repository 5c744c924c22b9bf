#include "run/machine.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "core/point.hpp"
#include "mdp/run.hpp"
#include "methods/precision.hpp"
#include "methods/schedule.hpp"
#include "methods/study.hpp"
#include "run/batch_share.hpp"
#include "run/control_groups.hpp"

namespace mdp {
namespace internal {

int threads_to_use(int requested, Neighbours neighbours) {
  constexpr int kMostThreads = 4096;
  if (requested < 0 || requested > kMostThreads) {
    throw InputError(
        fmt::format("threads: got {}, expected a whole number from 1 to {}", requested, kMostThreads));
  }
  if (requested > 0) return requested;
  double shared =
      neighbours.cores > 0 ? neighbours.cores : static_cast<int>(std::thread::hardware_concurrency());
  shared = std::min(shared, std::ceil(cpu_quota().value_or(shared)));
  int share = static_cast<int>(shared) / neighbours.processes;
  share = std::min(share, batch_share(neighbours.processes).value_or(share));
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof(cores), &cores) == 0)
    share = std::min(share, CPU_COUNT(&cores));
#endif
  return std::max(share, 1);
}

int threads_to_use(int requested) { return threads_to_use(requested, {launched_here()}); }

double usable_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return std::min(bytes, memory_quota().value_or(bytes));
}

void require_memory(const Config& config, int threads) {
  const auto needed = static_cast<double>(memory_needed(config, threads));
  const double present = usable_memory();
  if (present > 0 && needed > present) {
    throw InputError(
        fmt::format("\"lattice\": the run needs {:.1f} GiB of memory and may have {:.1f}; use a "
                    "smaller lattice, or fewer threads, chains or bins",
                    needed / 0x1p30, present / 0x1p30));
  }
}

void require_feasible(const Config& config, int threads) {
  Study::of(config).require_length();
  require_memory(config, threads);
  require_named_observables(Study::of(config));
}

}  // namespace internal

std::size_t memory_needed(const Config& config, int threads) {
  constexpr std::size_t kProgram = std::size_t{32} << 20;
  constexpr std::size_t kSeriesPerBin = 512;
  constexpr std::size_t kIndexOfChain = 512;
  constexpr std::size_t kResultOfPoint = std::size_t{8} << 10;

  const internal::Study& study = internal::Study::of(config);
  const internal::Schedule schedule(study);
  const std::size_t tasks = schedule.tasks().size();
  std::size_t largest = 0;
  for (const internal::Task& task : schedule.tasks()) {
    const Parameters& point = task.parameters;
    const std::size_t per_site = internal::chain_kind_of(point).needs.bytes_per_site +
                                 (study.configurations > 0 ? internal::snapshot_bytes_per_site(point) : 0);
    largest = std::max(largest, per_site * internal::volume_of(point));
  }
  const std::size_t running =
      std::min<std::size_t>(threads > 0 ? threads : internal::threads_to_use(0), tasks * study.chains);
  // Each thread may be analysing a task.
  const std::size_t series = running + std::min(running, tasks) * study.chains;
  return kProgram + running * largest + series * study.bins * kSeriesPerBin +
         std::max(tasks, study.points.size()) * (kResultOfPoint + study.chains * kIndexOfChain);
}

}  // namespace mdp
