#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <optional>

#include "chain/key.hpp"
#include "core/json.hpp"

namespace mdp::internal {

inline constexpr std::size_t kMostPoints = 100'000;

struct Scanned {
  Json understood;  ///< the single value, list or range in its canonical spelling
  Json values;      ///< the list of canonical values that it stands for
};

Scanned scan_values(const Key& key, const Json& given);

/// The key's value in a config. Throws InputError if one that is required is missing.
std::optional<Json> value_or_default(const Json& config, const Key& key);

}  // namespace mdp::internal
