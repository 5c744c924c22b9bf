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

/// Those of `rows` whose parameters `is_slow` holds for, or else the others.
inline std::vector<Json> split_rows(std::vector<Json> rows, bool (*is_slow)(const Json& point), bool slow) {
  std::erase_if(rows, [&](const Json& row) { return is_slow(row.at("parameters")) != slow; });
  return rows;
}

/// The first row whose parameters include `which`.
inline Json reference_row(const Json& which) {
  const auto includes_it = [&](const Json& row) {
    Json merged = row.at("parameters");
    merged.update(which);
    return merged == row.at("parameters");
  };
  return reference_rows(includes_it).at(0);
}

/// A row's values, under the names that a sampler in the row's representation gives them.
inline Expectations sampled_values(const Json& row) {
  Expectations expected;
  for (const auto& item : row.at("values").items()) {
    const Json& value = item.value();
    expected[item.key()] = value.is_array() ? Expected{value[0], value[1]} : Expected{value, 0};
  }
  if (row.at("parameters").value("representation", "") == "flux" && expected.contains("sign_flux")) {
    expected["sign"] = expected["sign_flux"];
  }
  if (expected.contains("sign_lines")) expected["sign"] = expected["sign_lines"];
  expected.erase("sign_flux");
  expected.erase("sign_lines");
  expected.erase("partition_function");
  return expected;
}

/// The one-flavour QED rows that name no representation, put in `flux`.
inline std::vector<Json> flux_rows() {
  std::vector<Json> rows = reference_rows([](const Json& row) {
    const Json& point = row.at("parameters");
    return point.at("model") == "qed" && !point.contains("representation") && !point.contains("flavours");
  });
  for (Json& row : rows) row["parameters"]["representation"] = "flux";
  return rows;
}

}  // namespace mdp::test
