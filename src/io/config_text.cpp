#include "io/config_text.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <system_error>

#include "io/config_value.hpp"
#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

constexpr std::size_t kLargestFile = std::size_t{4} << 20;
constexpr int kDeepest = 8;

/// The library keeps the last of two equal keys without a word, so they are caught on the way.
Json parse_strictly(std::string_view text) {
  std::vector<std::set<std::string>> keys;
  return Json::parse(text, [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kDeepest)
      throw InputError(fmt::format("the config is nested more than {} levels deep", kDeepest));
    if (event == Json::parse_event_t::object_start) keys.emplace_back();
    if (event == Json::parse_event_t::object_end) keys.pop_back();
    if (event == Json::parse_event_t::key && !keys.back().insert(parsed.get<std::string>()).second) {
      throw InputError(excerpt(parsed) + " is given twice; keep one");
    }
    return true;
  });
}

void apply_override(const std::string& assignment, Json& config) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError(fmt::format("--set: got {}, expected KEY=VALUE, such as mass=0.1", excerpt(assignment)));
  }
  const std::string key = assignment.substr(0, equals);
  const std::string text = assignment.substr(equals + 1);
  Json value = Json::accept(text) ? parse_strictly(text) : Json(text);
  if (key == "label" && !value.is_string()) value = text;
  // One measure of a run's length replaces the other.
  if (key == "sweeps") config.erase("seconds");
  if (key == "seconds") config.erase("sweeps");
  if (value.is_null() && config.erase(key) > 0) return;
  config[key] = std::move(value);
}

}  // namespace

std::string read_config_file(const std::filesystem::path& file) {
  std::ifstream in(file, std::ios::binary);
  std::string text;
  for (char letter = 0; text.size() <= kLargestFile && in.get(letter);) text += letter;
  if (text.size() > kLargestFile)
    throw InputError(fmt::format("the config {} is larger than 4 MiB", file.string()));
  if (!in.eof()) {
    throw InputError(
        fmt::format("cannot read the config {}: {}", file.string(), std::generic_category().message(errno)));
  }
  return text;
}

Json parse_config_text(std::string_view text, const std::vector<std::string>& overrides) {
  Json config;
  try {
    config = parse_strictly(text);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();  // "[json.exception.<id>] <what and where>"
    throw InputError(
        fmt::format("the config is not valid JSON:{:.300}", message.substr(message.find(']') + 1)));
  }
  if (!config.is_object()) {
    throw InputError(fmt::format(R"(the config is {}, expected an object such as {{"model": "qed", ...}})",
                                 excerpt(config)));
  }
  for (const std::string& assignment : overrides) apply_override(assignment, config);
  return config;
}

}  // namespace mdp::internal
