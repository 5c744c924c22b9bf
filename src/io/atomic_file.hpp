#pragma once

#include <filesystem>
#include <string_view>

#include "io/open_file.hpp"

namespace mdp::internal {

/// Throws std::system_error with errno: "cannot write <file>: <cause>".
[[noreturn]] void fail_to_write(const std::filesystem::path& file);

/// A file that appears whole or not at all: it is written aside, synced and renamed. Any failure leaves what
/// was there before.
class TemporaryFile {
 public:
  static constexpr std::string_view kSuffix = ".new";

  explicit TemporaryFile(std::filesystem::path target);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  /// Where to write, and to close the file before commit().
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::filesystem::path& target() const { return target_; }
  void commit() const;

 private:
  std::filesystem::path target_;
  std::filesystem::path path_;
};

/// An TemporaryFile for text.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path target);

  void write(std::string_view text);
  void commit();

 private:
  TemporaryFile temporary_;
  OpenFile file_;
};

}  // namespace mdp::internal
