#include "cli/commands.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <iostream>

#include "cli/progress_display.hpp"
#include "cli/table.hpp"
#include "config/text.hpp"
#include "io/run_directory.hpp"
#include "run/directory_run.hpp"
#include "run/machine.hpp"
#include "run/predecessor.hpp"

namespace mdp::cli {
namespace {

std::atomic<bool> stop_signal_has_come = false;

std::string counted(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

double percent(const Result& result) {
  return std::min(std::floor(100 * result.fraction), result.partial ? 99.0 : 100.0);
}

/// What became of the files that were missing `before` a run.
std::string notes_on_files(const std::filesystem::path& directory, const std::vector<std::string>& before,
                           const std::vector<std::string>& after) {
  std::string notes;
  for (const std::string& name : before) {
    notes += (directory / name).string();
    notes += std::count(after.begin(), after.end(), name) == 0
                 ? " was missing, and has been written from the checkpoints.\n"
                 : " is missing, and there are no checkpoints of this result to rebuild it from. Run the "
                   "provenance.config of result.json in another directory.\n";
  }
  return notes;
}

int compute(const Arguments& arguments, const char* suffix,
            const std::function<Result(const Config&, const RunOptions&)>& method) {
  const Config config = Config::load(arguments.config, arguments.overrides);
  RunOptions options = arguments.options;
  options.directory = output_directory(arguments, suffix);
  Result result;
  bool computed = false;
  {
    ProgressDisplay display(std::cerr, isatty(STDERR_FILENO) != 0);
    options.on_progress = [&](const Progress& progress) { display.show(progress); };
    options.on_notice = [&](const std::string& notice) { display.notify(notice); };
    result = method(config, options);
    computed = display.has_begun();
  }
  std::cout << result_table(result) << std::flush;
  const std::string file = (options.directory / "result.json").string();
  if (result.partial) {
    std::cerr << fmt::format(
        "Stopped at {:.0f}% with a checkpoint; {} is partial. The same command continues the run.\n",
        percent(result), file);
    return kStoppedEarly;
  }
  std::cerr << (computed ? fmt::format("Wrote {} after {:.1f} s.\n", file, result.wall_seconds)
                         : fmt::format("This run had finished before: the table is from {}.\n", file));
  return 0;
}

}  // namespace

std::filesystem::path output_directory(const Arguments& arguments, const char* suffix) {
  if (!arguments.directory.empty()) return arguments.directory;
  if (arguments.config == internal::kStandardInput) return std::string("results/stdin") + suffix;
  return "results" / std::filesystem::path(arguments.config).stem() += suffix;
}

std::function<bool()> catch_stop_signals() {
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
    std::signal(signal, [](int) { stop_signal_has_come = true; });
  return [] { return stop_signal_has_come.load(); };
}

int run_command(const Arguments& arguments, internal::Communicator* ranks) {
  std::string notes;
  const int status = compute(arguments, "", [&](const Config& config, const RunOptions& options) {
    const internal::Study& study = internal::Study::of(config);
    std::error_code unreachable;
    const bool had_result = std::filesystem::exists(options.directory / "result.json", unreachable);
    const std::vector<std::string> before = internal::missing_files(options.directory, study);
    Result result = internal::lead_run(config, options, ranks);
    if (had_result)
      notes = notes_on_files(options.directory, before, internal::missing_files(options.directory, study));
    return result;
  });
  std::cerr << notes;
  return status;
}

void exact_command(const Arguments& arguments) { compute(arguments, "-exact", solve_exactly); }

void merge_command(const Arguments& arguments) {
  RunOptions options = arguments.options;
  options.directory = arguments.directory;
  if (options.directory.empty()) throw InputError("-o: expected the name of a directory");
  std::cout << result_table(merge({arguments.merged.begin(), arguments.merged.end()}, options)) << std::flush;
  std::cerr << fmt::format("Wrote {}.\n", (options.directory / "result.json").string());
}

void check_command(const Arguments& arguments) {
  const Config config = Config::load(arguments.config, arguments.overrides);
  const int threads = internal::threads_to_use(arguments.options.threads);
  internal::require_feasible(config, threads);
  if (const internal::Study& study = internal::Study::of(config); !study.start_from.empty())
    static_cast<void>(internal::Predecessor(study));
  std::cout << fmt::format(
      "Config as understood:\n{}\n\n{}\n{}; memory needed: {:.0f} MiB on {}\n", config.to_json(),
      points_table(config.points()), counted(config.points().size(), "point"),
      static_cast<double>(memory_needed(config, threads)) / 0x1p20, counted(threads, "thread"));
}

void status_command(const Arguments& arguments) {
  const Result result = results_so_far(arguments.directory);
  const auto finished = std::count_if(result.points.begin(), result.points.end(),
                                      [](const PointResult& point) { return !point.partial; });
  std::string state = "Finished";
  if (result.partial) state = is_running(arguments.directory) ? "Running; at the last checkpoint" : "Stopped";
  std::cout << fmt::format("{}: {:.0f}%, {} of {}\n\n{}", state, percent(result), finished,
                           counted(result.points.size(), "point"), result_table(result));
}

}  // namespace mdp::cli
