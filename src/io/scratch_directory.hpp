#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "io/atomic_file.hpp"

namespace mdp::internal {

/// A new directory that is deleted with this object.
class ScratchDirectory {
 public:
  explicit ScratchDirectory(const std::filesystem::path& parent = std::filesystem::temp_directory_path()) {
    std::string name = (parent / "mdpworm-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) fail_to_write(parent);
    path_ = name;
  }
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace mdp::internal
