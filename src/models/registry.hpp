#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "chain/model.hpp"

namespace mdp::internal {

/// One for each folder that src/CMakeLists.txt lists. The build writes this function.
std::vector<Model> describe_models();

/// The same, made once, and each with the key "model" before its own.
const std::vector<Model>& all_models();
const PointKey& model_key();

/// For a valid point.
const Model& model_of(const Parameters& point);
inline ChainKind chain_kind_of(const Parameters& point) { return model_of(point).chain_kind(point); }

/// 0 if it has no configurations.
inline std::size_t snapshot_bytes_per_site(const Parameters& point) {
  const auto bytes = model_of(point).snapshot_bytes_per_site;
  return bytes == nullptr ? 0 : bytes(point);
}

/// A point as the keys of a config.
Json parameters_json(const Parameters& point);

/// The text from which a point's streams are seeded, and by which checkpoints know it, so it must never
/// change. It leaves defaults out, so that a new key does not change it.
std::string stream_name(const Parameters& point);

}  // namespace mdp::internal
