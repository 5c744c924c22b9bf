#include "mdp/run.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <system_error>

#include "io/configuration_files.hpp"
#include "io/result_file.hpp"
#include "io/study.hpp"
#include "models/model.hpp"
#include "run/chain_run.hpp"
#include "run/job_pool.hpp"
#include "run/machine.hpp"
#include "run/point_analysis.hpp"
#include "run/stopwatch.hpp"

namespace mdp {
namespace internal {
namespace {

/// Finds out before the sampling, not after, that results cannot be kept.
void prepare_directory(const std::filesystem::path& directory) {
  try {
    std::filesystem::create_directories(directory);
    const AtomicFile probe(directory / "result.json");
  } catch (const std::system_error& error) {
    throw InputError("cannot write to the directory " + directory.string() + ": " + error.code().message());
  }
}

/// The chains of a scan as jobs. A point is analysed, and its series freed, when its last chain ends.
class ScanJobs {
 public:
  ScanJobs(const Study& study, const std::filesystem::path& directory, int threads)
      : study_(study), threads_(threads), waiting_(study.points.size()), results_(study.points.size()) {
    if (!directory.empty() && study.configurations > 0) parts_.emplace(directory);
  }

  [[nodiscard]] std::vector<double> costs() const {
    std::vector<double> costs;
    for (std::size_t point = 0; point < study_.points.size(); ++point) {
      const ChainPlan plan = plan_chain(study_, point, 0, threads_);
      const std::size_t volume = volume_of(plan.parameters);
      const double sites = static_cast<double>(volume * Chain::passes_per_sweep(volume)) *
                           static_cast<double>(plan.thermalization.sweeps + plan.measurement.sweeps);
      costs.insert(costs.end(), study_.chains, study_.seconds ? 1 : sites);
    }
    return costs;
  }

  void run(std::size_t job, const ReportShare& report) {
    const std::size_t point = job / study_.chains;
    const auto index = static_cast<int>(job % study_.chains);
    const ChainPlan plan = plan_chain(study_, point, index, threads_);
    std::optional<AtomicFile> part;
    if (parts_ && plan.configurations > 0) part.emplace(parts_->part(point, index));
    ChainOutcome outcome = run_chain(plan, report, [&](const Snapshot& snapshot) {
      if (part) write_configuration(point, snapshot, *part);
    });
    if (part) part->commit();

    const std::vector<ChainOutcome> chains = collect(point, index, std::move(outcome));
    if (chains.empty()) return;
    results_[point] = analyse_point(plan.parameters, chains);
    ++points_done_;
  }

  [[nodiscard]] std::size_t points_done() const { return points_done_; }

  std::vector<PointResult> finish() {
    const auto writers = static_cast<int>(std::min<std::uint64_t>(study_.chains, study_.configurations));
    if (parts_) parts_->join(study_.points.size(), writers);
    return std::move(results_);
  }

 private:
  /// All of a point's chains in order once they have ended, and until then none.
  std::vector<ChainOutcome> collect(std::size_t point, int index, ChainOutcome outcome) {
    const std::scoped_lock lock(mutex_);
    std::map<int, ChainOutcome>& ended = waiting_[point];
    ended.emplace(index, std::move(outcome));
    std::vector<ChainOutcome> chains;
    if (static_cast<int>(ended.size()) < study_.chains) return chains;
    for (auto& entry : ended) chains.push_back(std::move(entry.second));
    ended.clear();
    return chains;
  }

  const Study& study_;
  int threads_;
  std::optional<ConfigurationParts> parts_;
  std::mutex mutex_;
  std::vector<std::map<int, ChainOutcome>> waiting_;
  std::vector<PointResult> results_;
  std::atomic<std::size_t> points_done_ = 0;
};

}  // namespace
}  // namespace internal

Result run(const Config& config, const RunOptions& options) {
  const internal::Study& study = internal::Study::of(config);
  const int threads = internal::threads_to_use(options.threads);
  const bool writes = !options.directory.empty();
  if (writes) {
    if (std::optional<Result> stored = internal::read_result(options.directory, study))
      return std::move(*stored);
  }
  internal::require_memory(config, threads);
  if (writes) internal::prepare_directory(options.directory);

  const internal::Stopwatch clock;
  internal::ScanJobs jobs(study, options.directory, threads);
  const auto watch = [&](double fraction) {
    if (options.on_progress)
      options.on_progress({fraction, clock.seconds(), jobs.points_done(), study.points.size()});
  };
  watch(0);
  internal::run_jobs(
      jobs.costs(), threads,
      [&](std::size_t job, const internal::ReportShare& report) { jobs.run(job, report); }, watch);
  Result result{jobs.finish(), threads, clock.seconds()};
  if (writes) internal::write_result(options.directory, study, result);
  watch(1);
  return result;
}

}  // namespace mdp
