#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "cli/agreement.hpp"
#include "cli/commands.hpp"
#include "cli/launcher.hpp"
#include "config/reference.hpp"
#include "config/spelling.hpp"
#include "io/hdf5_file.hpp"
#include "mdp/version.hpp"
#include "models/registry.hpp"
#include "run/directory_run.hpp"

namespace mdp::cli {
namespace {

CLI::App* add_command(CLI::App& app, const char* name, const char* description, Arguments& arguments) {
  CLI::App* command = app.add_subcommand(name, description);
  command
      ->add_option("CONFIG", arguments.config,
                   "A JSON file that describes the model and the scan, or - for standard input")
      ->required();
  command->add_option("--set", arguments.overrides, "Replace one of the config's keys; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command
      ->add_option("--threads", arguments.options.threads,
                   "Threads in each process (default: one on each core of its share)")
      ->type_name("N")
      ->check(CLI::Range(1, 4096).description(""));
  return command;
}

void add_time(CLI::App& command, const char* name, const char* description, std::optional<double>& seconds) {
  const auto read = [name, &seconds](const std::string& text) {
    seconds = internal::time_of_option(name, text);
  };
  command.add_option_function<std::string>(name, read, description)->type_name("TIME");
}

/// Returns the command, or nothing after --help or --version.
std::string parse(int argc, char** argv, Arguments& arguments) {
  std::string description = "A worm-algorithm sampler for lattice field theory. Its models are:";
  for (const internal::Model& model : internal::all_models())
    description += fmt::format("\n  {:<18}{}", model.name, model.summary);
  CLI::App app(description, "mdpworm");
  app.set_version_flag("--version", fmt::format("mdpworm {} (commit {})", version(), commit()));
  app.footer(
      "Exit status: 0 finished; 2 input refused, nothing written; 75 stopped early with a checkpoint; 1 any "
      "other failure.");
  app.require_subcommand(0, 1);

  CLI::App* run = add_command(
      app, "run", "Sample every point, or continue; write DIR/result.json and print a table", arguments);
  run->add_option("-o,--output", arguments.directory, "Where to write (default: results/<the config's name>)")
      ->type_name("DIR");
  add_time(*run, "--time-limit", "Stop with a checkpoint after this time: seconds, 90m, 2h or 1-12:00:00",
           arguments.options.time_limit);
  add_time(*run, "--checkpoint-every", "Time between checkpoints (default: 5 s, growing to 10 min)",
           arguments.options.checkpoint_interval);
  add_command(app, "exact", "The same by enumeration, on the smallest lattices", arguments)
      ->add_option("-o,--output", arguments.directory,
                   "Where to write (default: results/<the config's name>-exact)")
      ->type_name("DIR");
  add_command(app, "check", "Show the config as understood, its points and the memory needed", arguments);
  app.add_subcommand("status", "Show a run's progress and its results so far")
      ->add_option("DIR", arguments.directory, "The run's directory")
      ->required();
  CLI::App* merge = app.add_subcommand("merge", "Make one result of runs with different seeds");
  merge->add_option("DIR", arguments.merged, "The runs' directories")->required();
  merge->add_option("-o,--output", arguments.directory, "Where to write")->type_name("DIR")->required();
  app.add_subcommand("keys", "List the keys of a config");
  app.add_subcommand("schema", "Print a JSON Schema of configs, for editors");
  // Only run starts MPI, but a script may give the flag to every command.
  std::vector<CLI::App*> takers = app.get_subcommands([](const CLI::App*) { return true; });
  takers.push_back(&app);
  for (CLI::App* taker : takers)
    taker->add_flag("--no-mpi", arguments.no_mpi, "Run alone, whatever launcher the environment shows");

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + " (see mdpworm --help)");
  }
  if (app.get_subcommands().empty())
    throw InputError("give a command, such as: mdpworm run CONFIG (see mdpworm --help)");
  return app.get_subcommands().front()->get_name();
}

/// After a refusal here all ranks leave MPI in good order, so each can give its message and its status.
std::unique_ptr<LaunchedRanks> ranks_of_one_run(const Arguments& arguments) {
  std::unique_ptr<LaunchedRanks> ranks = join_ranks();
  if (ranks) require_one_run(arguments, *ranks);
  return ranks;
}

int dispatch(int argc, char** argv, std::unique_ptr<LaunchedRanks>& ranks) {
  Arguments arguments;
  const std::string command = parse(argc, argv, arguments);
  if (command == "run") arguments.options.should_stop = catch_stop_signals();
  if (command == "run" && !arguments.no_mpi) ranks = ranks_of_one_run(arguments);
  if (ranks && ranks->rank() > 0) {
    internal::assist_run(arguments.options, *ranks);
    return 0;
  }
  int status = 0;
  if (command == "run") status = run_command(arguments, ranks.get());
  if (command == "exact") exact_command(arguments);
  if (command == "merge") merge_command(arguments);
  if (command == "check") check_command(arguments);
  if (command == "status") status_command(arguments);
  if (command == "keys") std::cout << internal::table_of_keys();
  if (command == "schema") std::cout << internal::config_schema();
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
  return status;
}

}  // namespace
}  // namespace mdp::cli

int main(int argc, char** argv) {
  using namespace mdp::cli;
  mdp::internal::hdf5::skip_cleanup_at_exit();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on files' size is then an error like a full disk
  std::unique_ptr<LaunchedRanks> ranks;
  const auto fail = [&](const char* cause, int status) {
    std::cerr << "mdpworm: " +
                     (ranks && ranks->rank() > 0 ? "rank " + std::to_string(ranks->rank()) + ": " : "") +
                     cause + '\n';
    if (ranks) ranks->fail(status);
    return status;
  };
  try {
    return dispatch(argc, argv, ranks);
  } catch (const mdp::InputError& error) {
    return fail(error.what(), kRefused);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; use a smaller lattice or fewer threads", kFailed);
  } catch (const std::exception& error) {
    return fail(error.what(), kFailed);
  }
}
