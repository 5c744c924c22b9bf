#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

// Files that belong to the process that opened them. A forked child would otherwise keep their locks, and at
// its exit write their buffers a second time.
namespace mdp::internal {

/// Returns whether all was written.
bool close_file(std::FILE* file);

struct CloseFile {
  void operator()(std::FILE* file) const { close_file(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

/// As std::fopen: null, with errno, if it fails.
OpenFile open_file(const std::filesystem::path& path, const char* mode);

}  // namespace mdp::internal
