#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mdp/config.hpp"
#include "mdp/result.hpp"

namespace mdp {

struct Progress {
  double fraction = 0;  ///< of the work, from 0 to 1
  double seconds = 0;   ///< since the run began
  std::size_t points_done = 0;
  std::size_t points = 0;       ///< with the runs that an integrated sign needs
  double earlier_fraction = 0;  ///< what checkpoints held when the run began
};

/// Later releases add members at the end.
struct RunOptions {
  int threads = 0;                                   ///< 0 for one on each core that the process may use
  std::filesystem::path directory;                   ///< for results and checkpoints; empty to keep nothing
  std::function<void(const Progress&)> on_progress;  ///< called on the caller's thread, a few times a second
  std::function<bool()> should_stop = {};  ///< called there too; true ends the run with a partial result
  std::optional<double> time_limit = {};   ///< the seconds after which the same happens
  std::optional<double> checkpoint_interval = {};  ///< in seconds; by default it grows from 5 to 600
  /// Called on the caller's thread with what the user should know early, as that thermalization will be long.
  std::function<void(const std::string&)> on_notice = {};
};

/// Samples every point of the config. If the directory holds this run, or one that this config extends,
/// continues it. Throws InputError if it holds another, is in use or is damaged, or if the run needs more
/// memory than there is.
Result run(const Config& config, const RunOptions& options = {});

/// The same observables by enumeration, with errors of 0. Throws InputError, with the limit, if a point is
/// too large.
Result solve_exactly(const Config& config, const RunOptions& options = {});

/// One result from finished runs of the same points with different seeds, as if one run had all their chains.
/// Of the options it takes `threads` and `directory`. Throws InputError for runs that do not fit together.
/// Like solve_exactly, it waits while another writes to the directory, and throws if `should_stop` ends that.
Result merge(const std::vector<std::filesystem::path>& directories, const RunOptions& options = {});

/// What a directory holds, finished or not. It may be called while a run is going, and changes nothing.
Result results_so_far(const std::filesystem::path& directory);
bool is_running(const std::filesystem::path& directory);

/// An estimate, on the high side, of the bytes that run() needs on that many threads.
std::size_t memory_needed(const Config& config, int threads = 0);

}  // namespace mdp
