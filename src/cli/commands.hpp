#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mdp/run.hpp"
#include "run/communicator.hpp"

namespace mdp::cli {

inline constexpr int kFailed = 1;
inline constexpr int kRefused = 2;
inline constexpr int kStoppedEarly = 75;

struct Arguments {
  std::string config;
  std::vector<std::string> overrides;
  std::string directory;
  std::vector<std::string> merged;
  RunOptions options;
  bool no_mpi = false;
};

/// That of -o, or else the default with `suffix` at its end.
std::filesystem::path output_directory(const Arguments& arguments, const char* suffix = "");

/// Returns a function that tells whether SIGTERM, SIGINT or SIGUSR1 has come.
std::function<bool()> catch_stop_signals();

/// Returns the exit status. `ranks` may be null.
int run_command(const Arguments& arguments, internal::Communicator* ranks);
void exact_command(const Arguments& arguments);
void merge_command(const Arguments& arguments);
void check_command(const Arguments& arguments);
void status_command(const Arguments& arguments);

}  // namespace mdp::cli
