#include "mdp/run.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "io/configuration_files.hpp"
#include "io/result_file.hpp"
#include "io/study.hpp"
#include "models/model.hpp"
#include "run/chain_run.hpp"
#include "run/job_pool.hpp"
#include "run/machine.hpp"
#include "run/point_analysis.hpp"
#include "run/schedule.hpp"
#include "run/stopwatch.hpp"

namespace mdp {
namespace internal {
namespace {

/// The chains of a scan as jobs. A task is analysed, and its series freed, when its last chain ends.
class ScanJobs {
 public:
  ScanJobs(const Study& study, const std::filesystem::path& directory, int threads)
      : study_(study), schedule_(study), threads_(threads), waiting_(tasks()), results_(tasks()) {
    if (!directory.empty() && study.configurations > 0) parts_.emplace(directory);
  }

  [[nodiscard]] std::vector<double> costs() const {
    std::vector<double> costs;
    for (const Task& task : schedule_.tasks()) {
      const ChainPlan plan = plan_chain(study_, task, 0, threads_);
      const std::size_t volume = volume_of(plan.parameters);
      const double sites = static_cast<double>(volume * Chain::passes_per_sweep(volume)) *
                           static_cast<double>(plan.thermalization.sweeps + plan.measurement.sweeps);
      costs.insert(costs.end(), study_.chains, study_.seconds ? task.seconds : sites);
    }
    return costs;
  }

  void run(std::size_t job, const ReportShare& report) {
    const std::size_t number = job / study_.chains;
    const Task& task = schedule_.tasks()[number];
    const auto index = static_cast<int>(job % study_.chains);
    const ChainPlan plan = plan_chain(study_, task, index, threads_);
    std::optional<AtomicFile> part;
    if (parts_ && plan.configurations > 0) part.emplace(parts_->part(*task.point, index));
    ChainOutcome outcome = run_chain(plan, report, [&](const Snapshot& snapshot) {
      if (part) write_configuration(*task.point, snapshot, *part);
    });
    if (part) part->commit();

    const std::vector<ChainOutcome> chains = collect(number, index, std::move(outcome));
    if (chains.empty()) return;
    results_[number] = (task.is_rung ? analyse_rung : analyse_point)(task.parameters, chains);
    ++tasks_done_;
  }

  [[nodiscard]] std::size_t tasks() const { return schedule_.tasks().size(); }
  [[nodiscard]] std::size_t tasks_done() const { return tasks_done_; }

  std::vector<PointResult> finish() {
    const auto writers = static_cast<int>(std::min<std::uint64_t>(study_.chains, study_.configurations));
    if (parts_) parts_->join(study_.points.size(), writers);
    return schedule_.assemble(std::move(results_));
  }

 private:
  /// All of a task's chains in order once they have ended, and until then none.
  std::vector<ChainOutcome> collect(std::size_t task, int index, ChainOutcome outcome) {
    const std::scoped_lock lock(mutex_);
    std::map<int, ChainOutcome>& ended = waiting_[task];
    ended.emplace(index, std::move(outcome));
    std::vector<ChainOutcome> chains;
    if (static_cast<int>(ended.size()) < study_.chains) return chains;
    for (auto& entry : ended) chains.push_back(std::move(entry.second));
    ended.clear();
    return chains;
  }

  const Study& study_;
  Schedule schedule_;
  int threads_;
  std::optional<ConfigurationParts> parts_;
  std::mutex mutex_;
  std::vector<std::map<int, ChainOutcome>> waiting_;
  std::vector<PointResult> results_;
  std::atomic<std::size_t> tasks_done_ = 0;
};

}  // namespace
}  // namespace internal

Result run(const Config& config, const RunOptions& options) {
  const internal::Study& study = internal::Study::of(config);
  const int threads = internal::threads_to_use(options.threads);
  const internal::ResultFile file(options.directory, study, internal::Method::kSampling);
  if (std::optional<Result> stored = file.read()) return std::move(*stored);
  internal::require_feasible(config, threads);
  file.prepare();

  const internal::Stopwatch clock;
  internal::ScanJobs jobs(study, options.directory, threads);
  const auto watch = [&](double fraction) {
    if (options.on_progress)
      options.on_progress({fraction, clock.seconds(), jobs.tasks_done(), jobs.tasks()});
  };
  watch(0);
  internal::run_jobs(
      jobs.costs(), threads,
      [&](std::size_t job, const internal::ReportShare& report) { jobs.run(job, report); }, watch);
  Result result{jobs.finish(), threads, clock.seconds()};
  file.write(result);
  watch(1);
  return result;
}

}  // namespace mdp
