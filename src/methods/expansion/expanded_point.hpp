#pragma once

#include <map>
#include <optional>

#include "methods/task.hpp"

namespace mdp::internal {

/// The tasks of one point of an expansion.
struct ExpandedPoint {
  /// From the ladder or the direct run, whichever is more precise and can be trusted.
  [[nodiscard]] PointResult assemble(const TaskResults& results) const;

  std::size_t own;                           ///< at λ = 1
  std::map<double, std::size_t> rungs = {};  ///< the others, by fugacity
  std::optional<std::size_t> direct = {};
};

}  // namespace mdp::internal
