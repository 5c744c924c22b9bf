#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "cli/progress_display.hpp"
#include "cli/table.hpp"
#include "mdp/config.hpp"
#include "mdp/run.hpp"
#include "mdp/version.hpp"
#include "run/machine.hpp"

namespace mdp::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kRefused = 2;

struct Arguments {
  std::string config;
  std::vector<std::string> overrides;
  std::string directory;
  int threads = 0;
};

/// `compute` is run or solve_exactly.
void compute_command(const Arguments& arguments, Result (*compute)(const Config&, const RunOptions&),
                     const char* suffix) {
  const Config config = Config::load(arguments.config, arguments.overrides);
  RunOptions options{arguments.threads, arguments.directory, {}};
  if (options.directory.empty()) {
    options.directory = "results" / std::filesystem::path(arguments.config).stem();
    options.directory += suffix;
  }
  Result result;
  bool computed = false;
  {
    ProgressDisplay display(std::cerr, isatty(STDERR_FILENO) != 0);
    options.on_progress = [&](const Progress& progress) { display.show(progress); };
    result = compute(config, options);
    computed = display.has_begun();
  }
  std::cout << result_table(result) << std::flush;
  const std::string file = (options.directory / "result.json").string();
  std::cerr << (computed ? fmt::format("Wrote {} after {:.1f} s.\n", file, result.wall_seconds)
                         : fmt::format("This run had finished before: the table is from {}.\n", file));
}

void check_command(const Arguments& arguments) {
  const Config config = Config::load(arguments.config, arguments.overrides);
  internal::require_feasible(config, arguments.threads);
  const auto counted = [](std::size_t count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  std::cout << fmt::format("Config as understood:\n{}\n\n{}\n{}; memory needed: {:.0f} MiB on {}\n",
                           config.to_json(), points_table(config.points()),
                           counted(config.points().size(), "point"),
                           static_cast<double>(memory_needed(config, arguments.threads)) / 0x1p20,
                           counted(internal::threads_to_use(arguments.threads), "thread"));
}

CLI::App* add_command(CLI::App& app, const char* name, const char* description, Arguments& arguments) {
  CLI::App* command = app.add_subcommand(name, description);
  command->add_option("CONFIG", arguments.config, "A JSON file that describes the model and the scan")
      ->required();
  command->add_option("--set", arguments.overrides, "Replace one of the config's keys; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command->add_option("--threads", arguments.threads, "Threads to use (default: one on each core)")
      ->type_name("N")
      ->check(CLI::Range(1, 4096).description(""));
  return command;
}

int dispatch(int argc, char** argv) {
  CLI::App app("Samples monomer-dimer-polygon ensembles: strong-coupling U(N) and SU(N), and compact QED.",
               "mdpworm");
  app.set_version_flag("--version", fmt::format("mdpworm {} (commit {})", version(), commit()));
  app.footer("Exit status: 0 finished; 2 input refused, nothing written; 1 any other failure.");
  app.require_subcommand(0, 1);
  Arguments arguments;
  CLI::App* run =
      add_command(app, "run", "Sample every point, write DIR/result.json and print a table", arguments);
  run->add_option("-o,--output", arguments.directory, "Where to write (default: results/<the config's name>)")
      ->type_name("DIR");
  CLI::App* exact = add_command(app, "exact", "The same by enumeration, on up to 16 sites", arguments);
  exact
      ->add_option("-o,--output", arguments.directory,
                   "Where to write (default: results/<the config's name>-exact)")
      ->type_name("DIR");
  CLI::App* check =
      add_command(app, "check", "Show the config as understood, its points and the memory needed", arguments);

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + " (see mdpworm --help)");
  }
  if (run->parsed()) {
    compute_command(arguments, mdp::run, "");
  } else if (exact->parsed()) {
    compute_command(arguments, solve_exactly, "-exact");
  } else if (check->parsed()) {
    check_command(arguments);
  } else {
    throw InputError("give a command, such as: mdpworm run CONFIG (see mdpworm --help)");
  }
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
  return 0;
}

}  // namespace
}  // namespace mdp::cli

int main(int argc, char** argv) {
  try {
    return mdp::cli::dispatch(argc, argv);
  } catch (const mdp::InputError& error) {
    std::cerr << "mdpworm: " << error.what() << '\n';
    return mdp::cli::kRefused;
  } catch (const std::bad_alloc&) {
    std::cerr << "mdpworm: out of memory; use a smaller lattice or fewer threads\n";
  } catch (const std::exception& error) {
    std::cerr << "mdpworm: " << error.what() << '\n';
  }
  return mdp::cli::kFailed;
}
