#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/manifest.hpp"
#include "io/result_file.hpp"

namespace mdp::internal {

inline constexpr const char* kSeriesName = "series.h5";
inline constexpr const char* kTablesName = "tables.h5";
inline constexpr const char* kConfigurationsName = "configurations.jsonl";

/// What a command has to do in a directory.
struct Work {
  std::optional<Result> finished;  ///< if the directory already holds the answer
  Manifest manifest;
  bool rebuilds_files = false;  ///< the answer lacks files, which the checkpoints can give
  bool raises_thermalization = false;

  [[nodiscard]] bool is_done() const { return finished && !rebuilds_files; }
};

/// The names of the files that a run of `study` writes beside result.json, and that are absent or empty.
std::vector<std::string> missing_files(const std::filesystem::path& directory, const Study& study);

/// Only reads. Throws InputError if the command would overwrite or change anything that is there.
Work find_work(const std::filesystem::path& directory, Method method, const Study& study);

/// Only reads. Throws InputError unless the directory is free for a merge of runs with those seeds: it holds
/// nothing, or a merge of some of them.
void require_room_for_merge(const std::filesystem::path& directory, const std::set<std::uint64_t>& seeds);

/// Throws InputError, before the work and not after it, if results cannot be kept there.
void make_directory(const std::filesystem::path& directory);

/// For a directory that another machine has made. NFS may deny it for up to a minute, so it takes that long
/// to throw.
void await_directory(const std::filesystem::path& directory);

/// Removes the files that a killed process had not finished. The caller has the lock.
void remove_leftovers(const std::filesystem::path& folder);

}  // namespace mdp::internal
