#pragma once

#include <fstream>
#include <functional>
#include <vector>

#include "support/sampling.hpp"

namespace mdp::test {

/// The rows of data/reference.json that `wanted` selects.
inline std::vector<Json> reference_rows(const std::function<bool(const Json&)>& wanted) {
  std::vector<Json> rows;
  for (const Json& row : Json::parse(std::ifstream(MDP_SOURCE_DIR "/tests/data/reference.json"))) {
    if (wanted(row)) rows.push_back(row);
  }
  return rows;
}

/// A row's values, less those that a sampler in the default representation does not give.
inline Expectations sampled_values(const Json& row) {
  Expectations expected;
  for (const auto& item : row.at("values").items()) {
    if (item.key() == "partition_function" || item.key() == "sign_flux") continue;
    const Json& value = item.value();
    expected[item.key()] = value.is_array() ? Expected{value[0], value[1]} : Expected{value, 0};
  }
  return expected;
}

}  // namespace mdp::test
