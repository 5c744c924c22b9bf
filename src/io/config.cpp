#include "mdp/config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <random>

#include "io/config_keys.hpp"
#include "io/config_text.hpp"
#include "io/scan.hpp"
#include "io/study.hpp"

namespace mdp {
namespace internal {
namespace {

std::vector<const Key*> all_keys() {
  std::vector<const Key*> keys;
  for (const Key& key : point_keys()) keys.push_back(&key);
  for (const Key& key : run_keys()) keys.push_back(&key);
  return keys;
}

/// `model` is empty while it is not known.
void refuse_foreign_keys(const Json& given, const std::string& model) {
  std::vector<std::string_view> usable;
  const auto is_usable = [&](std::string_view name) {
    return std::find(usable.begin(), usable.end(), name) != usable.end();
  };
  std::map<std::string_view, std::vector<std::string_view>> users;
  for (const Key* key : all_keys()) {
    if ((model.empty() || key->applies_to(model)) && !is_usable(key->name)) usable.push_back(key->name);
    users[key->name].insert(users[key->name].end(), key->models.begin(), key->models.end());
  }
  for (const auto& item : given.items()) {
    if (is_usable(item.key())) continue;
    if (users.contains(item.key())) {
      throw InputError(fmt::format(R"("{}" is not used by the model "{}", only by "{}"; remove it)",
                                   item.key(), model, fmt::join(users[item.key()], "\" and \"")));
    }
    throw InputError(
        fmt::format("{} is not a key; the keys are {}", excerpt(item.key()), fmt::join(usable, ", ")));
  }
}

std::optional<Json> value_or_default(const Json& given, const Key& key) {
  if (const auto found = given.find(key.name); found != given.end())
    return std::optional<Json>(std::in_place, *found);
  if (key.fallback == kRequired) {
    throw InputError(fmt::format("\"{}\" is missing; give a value such as {}", key.name, key.example));
  }
  if (key.fallback == kNoDefault) return std::nullopt;
  return std::optional<Json>(std::in_place, Json::parse(key.fallback));
}

/// Replaces each point by one for each of the key's values.
void scan_over(const PointKey& key, const Json& json, std::vector<Parameters>& points) {
  const ConfigValue value(key.name, json);
  const Json values = scan_values(value, key.scan);
  if (points.size() * values.size() > kMostPoints) {
    value.refuse(fmt::format("fewer values: a scan has at most {} points, and this one has {} or more",
                             kMostPoints, points.size() * values.size()));
  }
  std::vector<Parameters> scanned;
  for (const Parameters& point : points) {
    if (!key.applies_to(point)) {
      scanned.push_back(point);
      continue;
    }
    for (const Json& one : values) key.read(value.part(one), scanned.emplace_back(point));
  }
  points = std::move(scanned);
}

constexpr const char* kLengthAdvice =
    R"(give either "sweeps" (per chain, such as 10000) or "seconds" (per point, such as 5))";

bool applies_to_any(const Key& key, const std::vector<Parameters>& points) {
  return std::any_of(points.begin(), points.end(),
                     [&](const Parameters& point) { return key.applies_to(point); });
}

void check_combinations(const Study& study) {
  if (study.sweeps && study.seconds) throw InputError(std::string(kLengthAdvice) + ", not both");
  const auto is_zero_link = [](const Parameters& point) { return point.representation == "zero-link"; };
  if (study.integrates_sign && std::none_of(study.points.begin(), study.points.end(), is_zero_link)) {
    ConfigValue("sign_method", "integration")
        .refuse(R"("direct" for "flux": integration gives the sign of "zero-link")");
  }
  if (study.sweeps && study.configurations > *study.sweeps * study.chains) {
    ConfigValue("configurations", study.configurations)
        .refuse(fmt::format("at most one for each sweep of each chain, which is {}",
                            *study.sweeps * study.chains));
  }
}

/// Small enough for programs that read every JSON number as a double.
std::uint64_t draw_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, std::uint64_t{1} << 48)(device);
}

Study understand(Json given) {
  Study study;
  study.seed_was_drawn = !given.contains("seed");
  if (study.seed_was_drawn) given["seed"] = draw_seed();

  // The model decides which other keys there are. Without one, a misspelt key is the likelier mistake.
  if (!given.contains("model")) refuse_foreign_keys(given, "");
  study.points.emplace_back();
  Json understood;
  for (const PointKey& key : point_keys()) {
    if (!key.applies_to(study.points.front().model)) continue;
    if (!applies_to_any(key, study.points)) {
      if (!given.contains(key.name)) continue;
      throw InputError(fmt::format(R"("{}" is used only by the representation "{}"; remove it)", key.name,
                                   key.representation));
    }
    const std::optional<Json> value = value_or_default(given, key);
    if (!value) continue;
    scan_over(key, *value, study.points);
    understood[std::string(key.name)] = *value;
    if (key.name == "model") refuse_foreign_keys(given, study.points.front().model);
  }
  for (const RunKey& key : run_keys()) {
    if (!key.applies_to(study.points.front().model)) continue;
    const std::optional<Json> value = value_or_default(given, key);
    if (!value) continue;
    key.read({key.name, *value}, study);
    understood[std::string(key.name)] = *value;
  }
  check_combinations(study);
  study.understood = understood.dump();
  return study;
}

}  // namespace

void Study::require_length() const {
  if (!sweeps && !seconds) throw InputError(kLengthAdvice);
}

}  // namespace internal

Config Config::parse(std::string_view json, const std::vector<std::string>& overrides) {
  return Config(
      std::make_shared<internal::Study>(internal::understand(internal::parse_config_text(json, overrides))));
}

Config Config::load(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse(internal::read_config_file(file), overrides);
}

const std::vector<Parameters>& Config::points() const { return study_->points; }

std::string Config::to_json() const { return study_->understood; }

}  // namespace mdp
