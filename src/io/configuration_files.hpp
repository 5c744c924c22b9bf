#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "io/atomic_file.hpp"
#include "io/checksum.hpp"
#include "series/snapshot.hpp"

// Each chain appends its configurations to a part of its own, and its checkpoint says how much of that
// counts. The parts are joined in a fixed order, so configurations.jsonl depends neither on threads nor on
// interruptions.
namespace mdp::internal {

std::filesystem::path part_path(const std::filesystem::path& folder, const std::string& task, int chain);

class ConfigurationPart {
 public:
  /// Drops whatever was written after the last checkpoint.
  ConfigurationPart(std::filesystem::path file, Checksum saved);

  /// `sweep` counts all that the chain has made.
  void append(std::uint64_t sweep, const Snapshot& snapshot);
  void write(std::string_view text);
  /// Puts all on disk, and returns what a checkpoint has to remember.
  Checksum sync();

 private:
  std::filesystem::path path_;
  OpenFile file_;
  Checksum written_;
};

/// Throws DamagedFile unless the part starts as its checkpoint says.
void verify_part(const std::filesystem::path& part, Checksum saved);

/// Hands a part's lines to `write` in pieces, each line after `opening`. They get their point's number only
/// so, because that changes when a scan is extended. It leaves out those up to the sweep `dropped`, and,
/// unless that is 0, those of a release that did not note the sweep.
void copy_part(const std::filesystem::path& part, Checksum saved, std::uint64_t dropped,
               std::string_view opening, const std::function<void(std::string_view)>& write);

}  // namespace mdp::internal
