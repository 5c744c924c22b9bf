#include "run/machine.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "io/study.hpp"
#include "mdp/run.hpp"
#include "models/model.hpp"
#include "run/schedule.hpp"

namespace mdp {
namespace internal {

int threads_to_use(int requested) {
  constexpr int kMostThreads = 4096;
  if (requested < 0 || requested > kMostThreads) {
    throw InputError(
        fmt::format("threads: got {}, expected a whole number from 1 to {}", requested, kMostThreads));
  }
  if (requested > 0) return requested;
#ifdef __linux__
  // A batch system hands out cores by affinity.
  if (cpu_set_t cores; sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

double physical_memory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

void require_feasible(const Config& config, int threads) {
  Study::of(config).require_length();
  const auto needed = static_cast<double>(memory_needed(config, threads));
  const double present = physical_memory();
  if (present > 0 && needed > present) {
    throw InputError(
        fmt::format("\"lattice\": the run needs {:.1f} GiB of memory and this machine has {:.1f}; use a "
                    "smaller lattice or fewer threads",
                    needed / 0x1p30, present / 0x1p30));
  }
}

}  // namespace internal

std::size_t memory_needed(const Config& config, int threads) {
  constexpr std::size_t kProgram = std::size_t{6} << 20;
  constexpr std::size_t kSeriesOfChain = std::size_t{128} << 10;
  constexpr std::size_t kResultOfPoint = std::size_t{8} << 10;
  constexpr std::size_t kSnapshotPerSite = 6 + 6 * sizeof(int);

  const internal::Study& study = internal::Study::of(config);
  const std::size_t tasks = internal::Schedule(study).tasks().size();
  std::size_t largest = 0;
  for (const Parameters& point : study.points) {
    const std::size_t per_site =
        internal::model_of(point).bytes_per_site(point) + (study.configurations > 0 ? kSnapshotPerSite : 0);
    largest = std::max(largest, per_site * internal::volume_of(point));
  }
  const std::size_t running = std::min<std::size_t>(internal::threads_to_use(threads), tasks * study.chains);
  return kProgram + running * largest + (running + study.chains) * kSeriesOfChain + tasks * kResultOfPoint;
}

}  // namespace mdp
