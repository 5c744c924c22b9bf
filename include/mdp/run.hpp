#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>

#include "mdp/config.hpp"
#include "mdp/result.hpp"

namespace mdp {

struct Progress {
  double fraction = 0;  ///< of the work, from 0 to 1
  double seconds = 0;   ///< since the run began
  std::size_t points_done = 0;
  std::size_t points = 0;  ///< with the runs that an integrated sign needs
};

/// Later releases add members at the end.
struct RunOptions {
  int threads = 0;                  ///< 0 for one on each core that the process may use
  std::filesystem::path directory;  ///< for result.json and configurations.jsonl; empty to write nothing
  std::function<void(const Progress&)> on_progress;  ///< called on the caller's thread, a few times a second
};

/// Samples every point of the config. If the directory already holds this config's result, returns that.
/// Throws InputError if it holds another config's, or if the run needs more memory than the machine has.
Result run(const Config& config, const RunOptions& options = {});

/// The same observables by enumeration, with errors of 0. Throws InputError, with the limit, if a point is
/// too large.
Result solve_exactly(const Config& config, const RunOptions& options = {});

/// An estimate, on the high side, of the bytes that run() needs on that many threads.
std::size_t memory_needed(const Config& config, int threads = 0);

}  // namespace mdp
