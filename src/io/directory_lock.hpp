#pragma once

#include <filesystem>
#include <functional>

#include "io/atomic_file.hpp"

// The locks are the kernel's, so they end with their process however that ends. On a file system without
// locks there is no protection. Any other failure to lock throws std::system_error.
namespace mdp::internal {

/// Keeps a second run out of a directory.
class DirectoryLock {
 public:
  enum class Holder { kLeader, kAssistant };

  /// The leader throws InputError while any process of another run still has the lock. Its assistants then
  /// share it.
  DirectoryLock(const std::filesystem::path& folder, Holder holder);

  static bool is_held(const std::filesystem::path& folder);

 private:
  OpenFile file_;
};

/// Waits until no other process has its turn in the directory.
class DirectoryTurn {
 public:
  /// While it waits it asks `should_stop`, if there is one, and throws if that says so.
  DirectoryTurn(const std::filesystem::path& directory, const std::function<bool()>& should_stop);

 private:
  OpenFile directory_;  // the first release locks only this, which NFS keeps within one machine
  OpenFile file_;
};

}  // namespace mdp::internal
