#pragma once

#include <filesystem>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/checkpoint_file.hpp"
#include "io/saved_chain.hpp"

namespace mdp::internal {

/// Which of a folder's checkpoints has each chain's latest state. A chain has one history, so that is the one
/// with the most sweeps.
class CheckpointSet {
 public:
  /// Checks every file that is there. Those of starts before `first_start` are outdated.
  CheckpointSet(std::filesystem::path folder, std::uint64_t seed, std::size_t first_start = 0);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// The names of the tasks that have a chain.
  [[nodiscard]] std::set<std::string> tasks() const;

  void add(const std::string& file, const std::vector<SavedChain>& chains);
  /// Deletes the files that hold no chain's latest state.
  void remove_outdated();

  /// Null if the chain was never saved.
  [[nodiscard]] const ChainLocation* find(const std::string& task, int chain) const;

 private:
  std::filesystem::path folder_;
  std::map<std::pair<std::string, int>, ChainLocation> latest_;
  std::map<std::string, std::size_t> users_;  // by file
  std::vector<std::string> outdated_;
};

/// Loads chains for any thread, and keeps the last few files open.
class CheckpointLoader {
 public:
  CheckpointLoader(std::filesystem::path folder, std::size_t open_files)
      : folder_(std::move(folder)), most_open_(open_files) {}

  void load(const ChainLocation& location, const ArchiveUser& load);

 private:
  std::filesystem::path folder_;
  std::size_t most_open_;
  std::mutex mutex_;
  std::list<std::pair<std::string, CheckpointReader>> open_;  // the last one used comes first
};

}  // namespace mdp::internal
