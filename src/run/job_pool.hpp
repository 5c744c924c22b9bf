#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace mdp::internal {

/// A job calls this now and then with the share of it that is done.
using ReportShare = std::function<void(double)>;

/// Runs job(0), job(1), … in order of their start, one for each entry of `costs`, on up to `threads` threads.
/// Meanwhile the calling thread calls watch(share of the total cost) a few times a second. The first
/// exception stops the other jobs at their next report, and is thrown again.
void run_jobs(const std::vector<double>& costs, int threads,
              const std::function<void(std::size_t, const ReportShare&)>& job,
              const std::function<void(double)>& watch);

}  // namespace mdp::internal
