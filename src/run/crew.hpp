#pragma once

#include <functional>

#include "run/desk.hpp"
#include "run/jobs.hpp"
#include "run/keeper.hpp"

namespace mdp::internal {

/// Runs jobs from the desk on one rank's threads, until there are no more or the run stops. All chains are
/// then with the keeper. The calling thread calls `wants_to_stop` many times a second.
void run_crew(const Jobs& jobs, int threads, Desk& desk, Keeper& keeper,
              const std::function<bool()>& wants_to_stop);

}  // namespace mdp::internal
