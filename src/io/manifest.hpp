#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "methods/precision.hpp"
#include "methods/study.hpp"

namespace mdp::internal {

/// checkpoints/run.json: what a directory's chains are to do, and who has worked on them.
struct Manifest {
  Study study;
  std::vector<std::uint64_t> configurations;  ///< that each of a point's chains writes
  std::vector<std::string> starts;            ///< a JSON object for each time that the run was started
  std::map<std::string, Goal> goals = {};     ///< with a precision, by group of tasks
  std::size_t first_start = 0;  ///< the checkpoints of earlier starts are of chains that were given up
  std::vector<std::string> merged =
      {};  ///< the config of each run whose chains these are, if they are merged

  /// Its own, or those of the runs that are merged.
  [[nodiscard]] std::vector<std::uint64_t> seeds() const;
  [[nodiscard]] Goal goal_of(const std::string& group) const;

  /// For a run from nothing.
  static Manifest of(const Study& study);
  /// Throws DamagedFile.
  static std::optional<Manifest> read(const std::filesystem::path& folder);
  static Manifest parse(const std::string& text);
  [[nodiscard]] std::string text() const;
  void write(const std::filesystem::path& folder) const;

  /// Throws InputError with the difference, unless `wanted` is this run or an extension of it.
  [[nodiscard]] Manifest extended_to(const Study& wanted, const std::filesystem::path& directory,
                                     bool has_finished) const;
  /// For the next start, with chains that begin afresh.
  [[nodiscard]] Manifest restarted() const;
};

inline std::filesystem::path checkpoint_folder(const std::filesystem::path& directory) {
  return directory / "checkpoints";
}

}  // namespace mdp::internal
