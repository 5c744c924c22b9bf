#include "cli/agreement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "methods/study.hpp"

namespace mdp::cli {
namespace {

using internal::Json;

/// The config as understood, or null if this rank cannot read it. A pipe is left to the leader.
Json config_asked_for(const Arguments& arguments) {
  if (std::error_code absent; !std::filesystem::is_regular_file(arguments.config, absent)) return {};
  try {
    const Config config = Config::load(arguments.config, arguments.overrides);
    Json understood = Json::parse(config.to_json());
    if (internal::Study::of(config).seed_was_drawn) understood.erase("seed");
    return understood;
  } catch (const InputError&) {
    return {};
  }
}

/// The directory is not looked at. It may not exist yet, and NFS would remember that after the leader has
/// made it.
std::string request_of(const Arguments& arguments) {
  const Json request = {
      {"config", config_asked_for(arguments)},
      {"words", fmt::format("{} {}", arguments.config, fmt::join(arguments.overrides, " "))}};
  // A path need not be UTF-8.
  return request.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n' +
         std::filesystem::absolute(output_directory(arguments) / "").string();
}

/// With the directory as the leader finds it.
Json read_request(const std::string& text) {
  const std::size_t line_end = text.find('\n');
  const std::filesystem::path given = text.substr(line_end + 1);
  std::error_code unreachable;
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(given, unreachable) / "";
  Json request = Json::parse(text.substr(0, line_end));
  request["directory"] = (unreachable ? given : resolved).parent_path().string();
  return request;
}

/// Empty if there is none.
std::string disagreement(const Json& leader, const Json& other, int rank) {
  const auto both = [&](const std::string& what, const Json& first, const Json& second) {
    const auto text = [](const Json& json) {
      return json.dump(-1, ' ', false, Json::error_handler_t::replace);
    };
    return fmt::format("{} is {} on rank 0 and {} on rank {}", what, text(first), text(second), rank);
  };
  if (leader["directory"] != other["directory"])
    return both("the directory", leader["directory"], other["directory"]);
  // Only the leader needs to read the config, which may be on its machine alone.
  if (leader["config"].is_null() || other["config"].is_null())
    return leader["words"] == other["words"] ? "" : both("the config", leader["words"], other["words"]);
  Json keys = leader["config"];
  keys.update(other["config"]);
  for (const auto& item : keys.items()) {
    const Json first = leader["config"].value(item.key(), Json());
    const Json second = other["config"].value(item.key(), Json());
    if (first != second) return both("the config's \"" + item.key() + '"', first, second);
  }
  return {};
}

}  // namespace

void require_one_run(const Arguments& arguments, LaunchedRanks& ranks) {
  const std::string found = ranks.confer(request_of(arguments), [](const std::vector<std::string>& requests) {
    const Json leader = read_request(requests.front());
    std::string first;
    for (std::size_t rank = 1; rank < requests.size() && first.empty(); ++rank)
      first = disagreement(leader, read_request(requests[rank]), static_cast<int>(rank));
    return first;
  });
  if (found.empty()) return;
  throw InputError(fmt::format(
      "the ranks of an MPI job share one run, but {}. To give each task a run of its own, add --no-mpi",
      found));
}

}  // namespace mdp::cli
