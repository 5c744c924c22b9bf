#include "io/atomic_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace mdp::internal {

AtomicFile::AtomicFile(std::filesystem::path target)
    : target_(std::move(target)), aside_(target_.string() + ".new"), file_(std::fopen(aside_.c_str(), "wb")) {
  if (file_ == nullptr) fail();
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) static_cast<void>(std::fclose(file_));
  std::error_code already_renamed;
  std::filesystem::remove(aside_, already_renamed);
}

void AtomicFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void AtomicFile::commit() {
  if (std::fflush(file_) != 0 || fsync(fileno(file_)) != 0) fail();
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (std::rename(aside_.c_str(), target_.c_str()) != 0) fail();
}

void AtomicFile::fail() const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), "cannot write " + target_.string());
}

}  // namespace mdp::internal
