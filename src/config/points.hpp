#pragma once

#include <vector>

#include "core/json.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal {

/// The points that a config's keys stand for. It adds those keys to `understood`, with their defaults.
std::vector<Parameters> read_points(const Json& given, Json& understood);

}  // namespace mdp::internal
