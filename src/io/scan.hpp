#pragma once

#include <cstddef>

#include "io/config_keys.hpp"
#include "io/config_value.hpp"
#include "io/json.hpp"

namespace mdp::internal {

inline constexpr std::size_t kMostPoints = 100'000;

/// The list of values that a single value, a list or a range stands for.
Json scan_values(const ConfigValue& value, Scan scan);

}  // namespace mdp::internal
