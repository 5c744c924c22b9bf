#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "estimates/diagnostics.hpp"
#include "io/directory_lock.hpp"
#include "io/run_directory.hpp"
#include "mdp/run.hpp"
#include "methods/free_energy.hpp"
#include "methods/schedule.hpp"
#include "methods/study.hpp"
#include "run/machine.hpp"
#include "run/stopwatch.hpp"
#include "run/thread_pool.hpp"

namespace mdp {
namespace internal {
namespace {

const ExactSolver& solver_of(const Model& model) {
  if (model.exact) return *model.exact;
  std::vector<std::string_view> solvable;
  for (const Model& other : all_models()) {
    if (other.exact) solvable.push_back(other.name);
  }
  throw InputError(fmt::format(R"("model": got "{}", but exact takes "{}"; use run)", model.name,
                               fmt::join(solvable, R"(" or ")")));
}

}  // namespace
}  // namespace internal

Result solve_exactly(const Config& config, const RunOptions& options) {
  using namespace internal;
  const Study& study = Study::of(config);
  const ExactSolver& solver = solver_of(study.model());
  std::size_t bytes = 0;
  for (const Parameters& point : study.points) bytes = std::max(bytes, solver.bytes_needed(point));
  const auto fitting =
      static_cast<int>(std::clamp(usable_memory() / 2 / static_cast<double>(bytes), 1.0, 1e6));
  Result result{{}, std::min(threads_to_use(options.threads), fitting)};

  std::optional<DirectoryTurn> turn;
  if (!options.directory.empty()) {
    Work work = find_work(options.directory, Method::kExact, study);
    if (work.finished) return std::move(*work.finished);
    make_directory(options.directory);
    // A launcher may have started several of this command. One solves, and the others find its result.
    turn.emplace(options.directory, options.should_stop);
    work = find_work(options.directory, Method::kExact, study);
    if (work.finished) return std::move(*work.finished);
  }

  const Stopwatch clock;
  const std::size_t points = study.points.size();
  result.points.resize(points);
  const auto solve_point = [&](std::size_t index) {
    const Stopwatch point_clock;
    result.points[index] = solver.solve(study.points[index]);
    add_exact_free_energy(result.points[index]);
    complete_diagnostics(result.points[index]);
    result.points[index].seconds = point_clock.seconds();
  };
  const auto watch = [&](double done) {
    if (options.on_progress)
      options.on_progress(
          {done / static_cast<double>(points), clock.seconds(), static_cast<std::size_t>(done), points});
  };
  watch(0);
  run_jobs(points, result.threads, solve_point, watch);
  watch(static_cast<double>(points));
  complete_scan(result.points);
  result.wall_seconds = clock.seconds();
  if (options.directory.empty()) return result;
  find_work(options.directory, Method::kExact, study);  // a run takes no turn, and may have begun meanwhile
  write_result(options.directory, Method::kExact, Manifest::of(study), result);
  return result;
}

}  // namespace mdp
