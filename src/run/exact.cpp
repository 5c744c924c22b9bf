#include <algorithm>
#include <atomic>

#include "exact/solve.hpp"
#include "io/result_file.hpp"
#include "io/study.hpp"
#include "mdp/run.hpp"
#include "run/job_pool.hpp"
#include "run/machine.hpp"
#include "run/stopwatch.hpp"

namespace mdp {

Result solve_exactly(const Config& config, const RunOptions& options) {
  using namespace internal;
  const Study& study = Study::of(config);
  std::size_t bytes = 0;
  for (const Parameters& point : study.points) bytes = std::max(bytes, exact::bytes_to_solve(point));
  const auto fitting =
      static_cast<int>(std::clamp(physical_memory() / 2 / static_cast<double>(bytes), 1.0, 1e6));
  Result result{{}, std::min(threads_to_use(options.threads), fitting)};

  const ResultFile file(options.directory, study, Method::kExact);
  if (std::optional<Result> stored = file.read()) return std::move(*stored);
  file.prepare();

  const Stopwatch clock;
  result.points.resize(study.points.size());
  std::atomic<std::size_t> done = 0;
  const auto solve_point = [&](std::size_t index, const ReportShare& report) {
    const Stopwatch point_clock;
    result.points[index] = exact::solve(study.points[index]);
    result.points[index].seconds = point_clock.seconds();
    ++done;
    report(1);
  };
  const auto watch = [&](double fraction) {
    if (options.on_progress) options.on_progress({fraction, clock.seconds(), done, study.points.size()});
  };
  watch(0);
  run_jobs(std::vector<double>(study.points.size(), 1), result.threads, solve_point, watch);
  result.wall_seconds = clock.seconds();
  file.write(result);
  return result;
}

}  // namespace mdp
