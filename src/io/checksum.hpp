#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "mdp/config.hpp"

namespace mdp::internal {

/// A stored file that cannot be used, although its bytes may be those that were written. The user is told to
/// keep it.
class UnusableFile : public InputError {
 public:
  UnusableFile(const std::filesystem::path& file, std::string_view cause);

 protected:
  explicit UnusableFile(const std::string& message) : InputError(message) {}
};

/// One that has been shown to differ from what was written, as by its checksum.
class DamagedFile : public UnusableFile {
 public:
  DamagedFile(const std::filesystem::path& file, std::string_view cause);
};

/// Throws InputError if a stored file's format is newer than the one that this version writes.
void require_known_format(const std::filesystem::path& file, std::int64_t format, int newest);

/// The CRC-32 of zlib, and the length, of the bytes so far.
struct Checksum {
  std::uint64_t bytes = 0;
  std::uint32_t crc = 0;

  void add(std::string_view more);
  friend bool operator==(const Checksum&, const Checksum&) = default;
};

/// Reads up to `most` bytes from `start` on, and shows each piece to `visit` if there is one.
Checksum read_pieces(const std::filesystem::path& file, std::uint64_t start, std::uint64_t most,
                     const std::function<void(std::string_view)>& visit = {});

}  // namespace mdp::internal
