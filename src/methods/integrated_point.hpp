#pragma once

#include <vector>

#include "methods/path_integral.hpp"

namespace mdp::internal {

/// From one representation to its reference.
struct Step {
  std::size_t reference;  ///< the task that samples the reference at the point itself
  PathIntegral integral;
};

/// The tasks of a point whose sign is integrated, and how its result is made from theirs.
struct IntegratedPoint {
  [[nodiscard]] PointResult assemble(const TaskResults& results) const;
  /// For each observable that rests on other tasks than the point's own, each task's part in its error.
  /// Points that share tasks are correlated through them.
  [[nodiscard]] std::vector<BinTable> tabulate(const TaskResults& results,
                                               const std::vector<Task>& tasks) const;
  /// Whether that holds for the result of any of its tasks.
  [[nodiscard]] bool any_run(const TaskResults& results, bool (*holds)(const PointResult& run)) const;

  std::size_t own;
  /// A second one gives the sign of the first's reference.
  std::vector<Step> steps;
};

}  // namespace mdp::internal
