#include "run/workers.hpp"

#include <atomic>
#include <mutex>
#include <utility>

#include "run/slow_thermalization.hpp"
#include "run/thread_pool.hpp"

namespace mdp::internal {
namespace {

constexpr std::chrono::milliseconds kTick(10);
constexpr int kTicksPerReport = 10;

class Workers {
 public:
  Workers(const Jobs& jobs, JobQueue& queue, ChainStore& store) : jobs_(jobs), queue_(queue), store_(store) {}

  void work(const ReportWork& report) {
    double done = 0;
    while (const std::optional<Assignment> assignment = queue_.next_job())
      done = run_chain(*assignment, done, report);
  }

  void tick() {
    if (store_.tick()) ++requests_;
  }

  void report(double done, bool wants_to_stop) {
    std::unique_lock lock(mutex_);
    const Report news{std::max(done - reported_, 0.0), std::exchange(finished_, {}), wants_to_stop,
                      std::exchange(slowest_, {})};
    lock.unlock();
    reported_ += news.cost;
    is_stopping_ = queue_.report(news);
  }

 private:
  void note(const SlowJob& slow) {
    if (slow.seconds == 0) return;
    const std::scoped_lock lock(mutex_);
    if (slow.seconds > slowest_.seconds) slowest_ = slow;
  }

  /// Returns the thread's work so far.
  double run_chain(const Assignment& assignment, double done, const ReportWork& report) {
    const ChainPlan plan = jobs_.plan(assignment.job);
    ChainRun chain(plan, assignment.saved ? assignment.saved->saved.progress : ChainProgress{},
                   store_.folder());
    if (assignment.saved) store_.load(*assignment.saved, chain);
    const double cost = plan.cost();
    const double start = done - cost * plan.share_done(chain.progress());
    // There is always a sweep before a stop, so that the shortest time limit still makes headway.
    for (unsigned answered = requests_; true;) {
      chain.sweep();
      report(done = start + cost * plan.share_done(chain.progress()));
      note({assignment.job, slow_thermalization(plan, chain.progress())});
      if (chain.is_finished() || plan.waits_for_others(chain.progress()) || is_stopping_) break;
      if (answered == requests_) continue;
      store_.keep(assignment.job, chain);
      answered = requests_;
    }
    store_.keep(assignment.job, chain);
    const std::scoped_lock lock(mutex_);
    if (chain.is_finished()) finished_.push_back(assignment.job);
    return done;
  }

  const Jobs& jobs_;
  JobQueue& queue_;
  ChainStore& store_;
  std::atomic<unsigned> requests_ = 0;  // for a checkpoint
  std::atomic<bool> is_stopping_ = false;
  std::mutex mutex_;
  std::vector<std::size_t> finished_;
  SlowJob slowest_;
  double reported_ = 0;
};

}  // namespace

void run_workers(const Jobs& jobs, int threads, JobQueue& queue, ChainStore& store,
                 const std::function<bool()>& wants_to_stop) {
  Workers workers(jobs, queue, store);
  int ticks = 0;
  const auto watch = [&](double done) {
    const bool stops = wants_to_stop();
    ticks = (ticks + 1) % kTicksPerReport;
    if (stops || ticks == 0) workers.report(done, stops);
    workers.tick();
  };
  run_threads(
      static_cast<int>(std::min<std::size_t>(threads, jobs.size())),
      [&](const ReportWork& report) { workers.work(report); }, kTick, watch);
  store.commit();
  workers.report(0, false);
}

}  // namespace mdp::internal
