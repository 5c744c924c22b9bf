#include "run/job_pool.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <numeric>

namespace mdp::internal {
namespace {

struct Abandoned : std::exception {};

/// The cost that one thread has done, on a cache line of its own.
struct alignas(128) Tally {
  std::atomic<double> done = 0;
};

}  // namespace

void run_jobs(const std::vector<double>& costs, int threads,
              const std::function<void(std::size_t, const ReportShare&)>& job,
              const std::function<void(double)>& watch) {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> stop = false;
  const auto work = [&](Tally& tally) {
    try {
      double finished = 0;
      for (std::size_t i = next++; i < costs.size() && !stop; i = next++) {
        job(i, [&](double share) {
          if (stop.load(std::memory_order_relaxed)) throw Abandoned();
          tally.done.store(finished + share * costs[i], std::memory_order_relaxed);
        });
        finished += costs[i];
      }
    } catch (const Abandoned&) {
      return;  // the cause is thrown by the thread that had it
    } catch (...) {
      stop = true;
      throw;
    }
  };

  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  std::vector<Tally> tallies(std::min<std::size_t>(threads, costs.size()));
  std::vector<std::future<void>> workers;  // their destructors wait
  try {
    for (Tally& tally : tallies) workers.push_back(std::async(std::launch::async, work, std::ref(tally)));
    for (std::future<void>& worker : workers) {
      while (worker.wait_for(std::chrono::milliseconds(200)) != std::future_status::ready) {
        double done = 0;
        for (const Tally& tally : tallies) done += tally.done;
        watch(std::min(done / total, 1.0));
      }
      worker.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

}  // namespace mdp::internal
