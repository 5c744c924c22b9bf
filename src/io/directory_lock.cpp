#include "io/directory_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

using Lock = struct flock;

// Linux's locks on an open file also keep two threads of one program apart.
#ifdef F_OFD_SETLK
constexpr int kSetLock = F_OFD_SETLK;
constexpr int kGetLock = F_OFD_GETLK;
#else
constexpr int kSetLock = F_SETLK;
constexpr int kGetLock = F_GETLK;
#endif

Lock whole_file(int type) {
  Lock lock{};
  lock.l_type = static_cast<decltype(lock.l_type)>(type);
  return lock;
}

/// Makes a call that locks without waiting. Returns false if another process is in the way.
bool try_to_lock(const std::filesystem::path& path, const std::function<int()>& call) {
  while (call() != 0) {
    const int cause = errno;
    if (cause == EAGAIN || cause == EACCES) return false;
    // These are how file systems say that they have no such locks.
    if (cause == ENOLCK || cause == ENOSYS || cause == EOPNOTSUPP || cause == EINVAL || cause == EBADF) break;
    if (cause != EINTR)
      throw std::system_error(cause, std::generic_category(), "cannot lock " + path.string());
  }
  return true;
}

bool try_to_lock(const std::filesystem::path& path, const OpenFile& file, int type) {
  Lock lock = whole_file(type);
  return try_to_lock(path, [&] { return fcntl(fileno(file.get()), kSetLock, &lock); });
}

OpenFile open_to_lock(const std::filesystem::path& path) {
  OpenFile file = open_file(path, "a+e");
  if (!file) fail_to_write(path);
  return file;
}

}  // namespace

DirectoryLock::DirectoryLock(const std::filesystem::path& folder, Holder holder)
    : file_(open_to_lock(folder / "lock")) {
  for (const int type : {holder == Holder::kLeader ? F_WRLCK : F_RDLCK, F_RDLCK}) {
    if (!try_to_lock(folder / "lock", file_, type)) {
      throw InputError("another mdpworm is running in " + folder.parent_path().string() +
                       ". Wait for it, or choose another directory with -o");
    }
  }
}

bool DirectoryLock::is_held(const std::filesystem::path& folder) {
  const OpenFile file = open_file(folder / "lock", "re");
  if (!file) return false;
  Lock lock = whole_file(F_WRLCK);
  int status = 0;
  do {
    status = fcntl(fileno(file.get()), kGetLock, &lock);
  } while (status != 0 && errno == EINTR);
  return status == 0 && lock.l_type != F_UNLCK;
}

DirectoryTurn::DirectoryTurn(const std::filesystem::path& directory, const std::function<bool()>& should_stop)
    : directory_(open_file(directory, "re")) {
  const auto wait = [&] {
    if (should_stop && should_stop())
      throw std::runtime_error("stopped while another mdpworm was writing to " + directory.string());
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  };
  const auto lock_directory = [&] { return flock(fileno(directory_.get()), LOCK_EX | LOCK_NB); };
  while (directory_ && !try_to_lock(directory, lock_directory)) wait();
  // The file stays, or a process that waits would lock one that has lost its name.
  const std::filesystem::path path = directory / ".lock";
  file_ = open_to_lock(path);
  while (!try_to_lock(path, file_, F_WRLCK)) wait();
}

}  // namespace mdp::internal
