#pragma once

#include <cstddef>
#include <filesystem>
#include <utility>

#include "io/atomic_file.hpp"
#include "models/snapshot.hpp"

namespace mdp::internal {

/// Appends one line of configurations.jsonl.
void write_configuration(std::size_t point, const Snapshot& snapshot, AtomicFile& file);

/// Each chain writes its configurations to a part of its own, and the parts are joined in a fixed order, so
/// that the file depends neither on the threads nor on the memory at hand.
class ConfigurationParts {
 public:
  explicit ConfigurationParts(std::filesystem::path directory) : directory_(std::move(directory)) {}

  [[nodiscard]] std::filesystem::path part(std::size_t point, int chain) const;

  /// Writes configurations.jsonl from the parts of the first `chains` chains, and removes them.
  void join(std::size_t points, int chains) const;

 private:
  std::filesystem::path directory_;
};

}  // namespace mdp::internal
