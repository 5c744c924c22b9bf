#include "run/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>
#include <vector>

namespace mdp::internal {
namespace {

struct Abandoned : std::exception {};

/// The work that one thread has done, on a cache line of its own.
struct alignas(128) WorkDone {
  std::atomic<double> done = 0;
};

}  // namespace

void run_threads(int threads, const std::function<void(const ReportWork&)>& work,
                 std::chrono::milliseconds tick, const std::function<void(double)>& watch) {
  std::atomic<bool> stop = false;
  const auto guarded = [&](WorkDone& tally) {
    try {
      work([&](double done) {
        if (stop.load(std::memory_order_relaxed)) throw Abandoned();
        tally.done.store(done, std::memory_order_relaxed);
      });
    } catch (const Abandoned&) {
      return;  // the cause is thrown by the thread that had it
    } catch (...) {
      stop = true;
      throw;
    }
  };

  std::vector<WorkDone> tallies(threads);
  std::vector<std::future<void>> workers;  // their destructors wait
  try {
    for (WorkDone& tally : tallies)
      workers.push_back(std::async(std::launch::async, guarded, std::ref(tally)));
    for (std::future<void>& worker : workers) {
      while (worker.wait_for(tick) != std::future_status::ready) {
        double done = 0;
        for (const WorkDone& tally : tallies) done += tally.done;
        watch(done);
      }
      worker.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

void run_jobs(std::size_t jobs, int threads, const std::function<void(std::size_t)>& job,
              const std::function<void(double)>& watch) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&](const ReportWork& report) {
    double done = 0;
    for (std::size_t i = next++; i < jobs; i = next++) {
      job(i);
      report(++done);
    }
  };
  run_threads(static_cast<int>(std::min<std::size_t>(threads, jobs)), work, std::chrono::milliseconds(200),
              watch);
}

}  // namespace mdp::internal
