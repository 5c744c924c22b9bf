#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal {

/// One set of chains. A directly sampled point is one task; an integrated one needs many, and shares them.
struct Task {
  Parameters parameters;
  std::string name;                          ///< by which checkpoints know it
  std::optional<std::size_t> point;          ///< whose configurations it writes
  double seconds = 0;                        ///< of wall-clock time, in a study that is measured in seconds
  bool is_budget = false;                    ///< those seconds include thermalization
  bool is_rung = false;                      ///< only condensate_abs is wanted
  std::vector<std::size_t> reweighted = {};  ///< the points that multicanonical chains serve
};

}  // namespace mdp::internal
