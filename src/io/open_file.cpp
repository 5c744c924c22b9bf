#include "io/open_file.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include <mutex>
#include <set>

namespace mdp::internal {
namespace {

struct OwnDescriptors {
  std::mutex mutex;
  std::set<int> numbers;
};

OwnDescriptors& own_descriptors();

/// The numbers stay taken, since the child's copies of the streams still name them.
void disown_in_child() {
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  for (const int number : own_descriptors().numbers) {
    dup2(nothing, number);
    fcntl(number, F_SETFD, FD_CLOEXEC);
  }
  close(nothing);
  own_descriptors().mutex.unlock();
}

OwnDescriptors& own_descriptors() {
  // It is never destroyed, for a static object may close a file at exit.
  static OwnDescriptors* const kAll = [] {
    pthread_atfork([] { own_descriptors().mutex.lock(); }, [] { own_descriptors().mutex.unlock(); },
                   disown_in_child);
    return new OwnDescriptors;
  }();
  return *kAll;
}

}  // namespace

OpenFile open_file(const std::filesystem::path& path, const char* mode) {
  const std::scoped_lock lock(own_descriptors().mutex);
  std::FILE* const file = std::fopen(path.c_str(), mode);
  if (file != nullptr) own_descriptors().numbers.insert(fileno(file));
  return OpenFile(file);
}

bool close_file(std::FILE* file) {
  const std::scoped_lock lock(own_descriptors().mutex);
  own_descriptors().numbers.erase(fileno(file));
  return std::fclose(file) == 0;
}

}  // namespace mdp::internal
