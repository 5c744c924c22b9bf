#include "config/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>
#include <system_error>

#include "config/decoding.hpp"
#include "config/spelling.hpp"
#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

constexpr std::size_t kLargestFile = std::size_t{4} << 20;
constexpr int kDeepest = 8;

constexpr std::size_t kMostKeys = 100;
constexpr std::size_t kMostObjects = 5000;

Json with_folded_keys(const Json& json) {
  if (json.is_array()) {
    Json list = Json::array();
    for (const Json& item : json) list.push_back(with_folded_keys(item));
    return list;
  }
  if (!json.is_object()) return json;
  Json result = Json::object();
  for (const auto& item : json.items()) result[folded(item.key())] = with_folded_keys(item.value());
  return result;
}

/// The library keeps the last of two equal keys without a word, so they are caught on the way.
Json parse_strictly(std::string_view text) {
  std::vector<std::set<std::string>> keys;
  std::size_t objects = 0;
  const Json json = Json::parse(text, [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kDeepest)
      throw InputError(fmt::format("the config is nested more than {} levels deep", kDeepest));
    if (event == Json::parse_event_t::object_start) keys.emplace_back();
    if (event == Json::parse_event_t::object_end) keys.pop_back();
    if (event == Json::parse_event_t::key && !keys.back().insert(folded(parsed.get<std::string>())).second) {
      throw InputError(excerpt(folded(parsed.get<std::string>())) + " is given twice; keep one");
    }
    // The library's time grows as the square of these.
    if (event == Json::parse_event_t::key && keys.back().size() > kMostKeys)
      throw InputError(fmt::format("the config has more than {} keys", kMostKeys));
    if (event == Json::parse_event_t::object_start && ++objects > kMostObjects)
      throw InputError(fmt::format("the config has more than {} objects", kMostObjects));
    return true;
  });
  return with_folded_keys(json);
}

void apply_override(const std::string& assignment, Json& config) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError(
        fmt::format("--set: got {}, expected KEY=VALUE, such as sweeps=1000", excerpt(assignment)));
  }
  const std::string key = folded(assignment.substr(0, equals));
  const std::string text = assignment.substr(equals + 1);
  const bool is_json =
      Json::accept(text) && ((key != "label" && key != "start_from") || text.starts_with('"'));
  Json value = is_json ? parse_strictly(text) : Json(text);
  // One measure of a run's length replaces the other.
  if (key == "sweeps") config.erase("seconds");
  if (key == "seconds") config.erase("sweeps");
  if (value.is_null() && config.erase(key) > 0) return;
  config[key] = std::move(value);
}

}  // namespace

std::string read_config_file(const std::filesystem::path& file) {
  std::ifstream named;
  if (file != kStandardInput) named.open(file, std::ios::binary);
  std::istream& in = file == kStandardInput ? std::cin : named;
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
  const std::string plain = plain_json(text);
  if (plain.find_first_not_of(" \t\n\v\f") == std::string::npos) {
    throw InputError(
        fmt::format(R"(the config is empty{}; expected an object such as {{"model": ..., "lattice": ...}})",
                    text.empty() ? "" : " but for spaces and comments"));
  }
  Json config;
  try {
    config = parse_strictly(plain);
  } catch (const Json::exception& error) {
    std::string message = error.what();  // "[json.exception.<id>] <what and where>"
    // It may quote half a character.
    std::replace_if(
        message.begin(), message.end(), [](unsigned char byte) { return byte > '~'; }, '?');
    throw InputError(
        fmt::format("the config is not valid JSON:{:.300}", message.substr(message.find(']') + 1)));
  }
  if (!config.is_object()) {
    throw InputError(fmt::format(
        R"(the config is {}, expected an object such as {{"model": ..., "lattice": ...}})", excerpt(config)));
  }
  for (const std::string& assignment : overrides) apply_override(assignment, config);
  return config;
}

}  // namespace mdp::internal
