#pragma once

#include <memory>

#include "run/team.hpp"

namespace mdp::cli {

/// A Team that mpirun or srun has started.
class LaunchedTeam : public internal::Team {
 public:
  /// For a rank that has failed. Ends all ranks with `status` if any might be waiting for this one.
  virtual void fail(int status) = 0;
};

/// Null if no launcher has started this process; MPI is then never initialised.
std::unique_ptr<LaunchedTeam> join_team();

}  // namespace mdp::cli
