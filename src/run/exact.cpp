#include <algorithm>

#include "exact/solve.hpp"
#include "io/run_directory.hpp"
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
      static_cast<int>(std::clamp(usable_memory() / 2 / static_cast<double>(bytes), 1.0, 1e6));
  Result result{{}, std::min(threads_to_use(options.threads), fitting)};

  if (!options.directory.empty()) {
    Work work = find_work(options.directory, Method::kExact, study);
    if (work.finished) return std::move(*work.finished);
    make_directory(options.directory);
  }

  const Stopwatch clock;
  const std::size_t points = study.points.size();
  result.points.resize(points);
  const auto solve_point = [&](std::size_t index) {
    const Stopwatch point_clock;
    result.points[index] = exact::solve(study.points[index]);
    result.points[index].seconds = point_clock.seconds();
  };
  const auto watch = [&](double done) {
    if (options.on_progress)
      options.on_progress(
          {done / static_cast<double>(points), clock.seconds(), static_cast<std::size_t>(done), points});
  };
  watch(0);
  run_jobs(points, result.threads, solve_point, watch);
  result.wall_seconds = clock.seconds();
  if (!options.directory.empty())
    write_result(options.directory, Method::kExact, Manifest::of(study), result);
  return result;
}

}  // namespace mdp
