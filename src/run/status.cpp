#include <exception>

#include "config/difference.hpp"
#include "io/directory_lock.hpp"
#include "io/result_file.hpp"
#include "mdp/run.hpp"
#include "run/machine.hpp"
#include "run/saved_run.hpp"

namespace mdp {
namespace internal {
namespace {

Result read_once(const std::filesystem::path& directory) {
  const std::filesystem::path folder = checkpoint_folder(directory);
  const std::optional<Manifest> run = Manifest::read(folder);
  std::optional<StoredResult> stored = read_result(directory);
  if (stored && (!run || (!stored->result.partial && !difference_between(stored->study, run->study))))
    return std::move(stored->result);
  if (!run) throw InputError(directory.string() + " holds no run");
  SavedRun saved(directory, *run, threads_to_use(0));
  saved.catch_up();
  return saved.result();
}

}  // namespace
}  // namespace internal

bool is_running(const std::filesystem::path& directory) {
  return internal::DirectoryLock::is_held(internal::checkpoint_folder(directory));
}

Result results_so_far(const std::filesystem::path& directory) {
  // A run deletes outdated checkpoints, possibly under a reader.
  constexpr int kAttempts = 100;
  for (int attempt = 1;; ++attempt) {
    const bool may_change = is_running(directory);
    try {
      return internal::read_once(directory);
    } catch (const std::exception&) {
      if (attempt == kAttempts || !(may_change || is_running(directory))) throw;
    }
  }
}

}  // namespace mdp
