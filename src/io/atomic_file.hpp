#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace mdp::internal {

/// A file that appears whole or not at all: it is written aside, synced and renamed. Any failure throws
/// std::system_error and leaves what was there before.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view text);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path target_;
  std::filesystem::path aside_;
  std::FILE* file_;
};

}  // namespace mdp::internal
