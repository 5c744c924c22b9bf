#include "io/atomic_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace mdp::internal {
namespace {

bool sync(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool synced = fsync(descriptor) == 0;
  return close(descriptor) == 0 && synced;
}

}  // namespace

void fail_to_write(const std::filesystem::path& file) {
  const int cause = errno != 0 ? errno : EIO;
  throw std::system_error(cause, std::generic_category(), "cannot write " + file.string());
}

TemporaryFile::TemporaryFile(std::filesystem::path target)
    : target_(std::move(target)), path_(target_.string() + std::string(kSuffix)) {}

TemporaryFile::~TemporaryFile() {
  std::error_code already_renamed;
  std::filesystem::remove(path_, already_renamed);
}

void TemporaryFile::commit() const {
  if (!sync(path_) || std::rename(path_.c_str(), target_.c_str()) != 0) fail_to_write(target_);
  // The new name must outlast a power cut before older files go. Not every file system syncs a directory.
  if (!sync(std::filesystem::absolute(target_).parent_path()) && errno != EINVAL) fail_to_write(target_);
}

AtomicFile::AtomicFile(std::filesystem::path target)
    : temporary_(std::move(target)), file_(open_file(temporary_.path(), "wbe")) {
  if (!file_) fail_to_write(temporary_.target());
}

void AtomicFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size())
    fail_to_write(temporary_.target());
}

void AtomicFile::commit() {
  if (!close_file(file_.release())) fail_to_write(temporary_.target());
  temporary_.commit();
}

}  // namespace mdp::internal
