#pragma once

#include <memory>

#include "chain/chain.hpp"
#include "io/checkpoint_set.hpp"
#include "io/manifest.hpp"
#include "run/chain_plan.hpp"
#include "run/jobs.hpp"

namespace mdp::internal {

/// The run that "start_from" names.
class Predecessor {
 public:
  /// Throws InputError unless it has a state for each of the study's points.
  explicit Predecessor(const Study& study);

  /// The chain of that plan, in the last state of a chain at the nearest point that can start it.
  std::unique_ptr<Chain> start(const ChainPlan& plan);

 private:
  /// Throws InputError, with the difference, if there is none.
  [[nodiscard]] const Task& task_for(const Parameters& point) const;
  [[nodiscard]] std::vector<const ChainLocation*> chains_of(const Task& task) const;

  std::string name_;
  Manifest manifest_;
  Schedule schedule_;
  CheckpointSet checkpoints_;
  CheckpointLoader loader_;
};

}  // namespace mdp::internal
