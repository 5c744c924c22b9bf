#include "config/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <span>

#include "config/keys.hpp"
#include "config/scan.hpp"
#include "config/spelling.hpp"
#include "config/unknown_keys.hpp"

namespace mdp::internal {
namespace {

void require_few_points(const ConfigValue& value, std::size_t points) {
  if (points <= kMostPoints) return;
  value.refuse(fmt::format("fewer values: a scan has at most {} points, and this one has {} or more",
                           kMostPoints, points));
}

/// Replaces each point by one for each of the key's values.
void scan_over(const PointKey& key, const Json& values, std::vector<Parameters>& points) {
  const ConfigValue value(key.name, values);
  require_few_points(value, points.size() * values.size());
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

bool applies_to_any(const PointKey& key, const std::vector<Parameters>& points) {
  return std::any_of(points.begin(), points.end(),
                     [&](const Parameters& point) { return key.applies_to(point); });
}

[[noreturn]] void refuse_unused(const PointKey& key) {
  throw InputError(fmt::format(R"("{}" is not used here, only with {}; remove it. {})", key.name,
                               key.condition, key.meaning));
}

/// Scans over the key as `given` has it, and spells it in `understood`.
void read_key(const PointKey& key, const Json& given, Json& understood, std::vector<Parameters>& points) {
  const std::optional<Json> value = value_or_default(given, key);
  if (!value) return;
  const Scanned scanned = scan_values(key, *value);
  scan_over(key, scanned.values, points);
  understood[std::string(key.name)] = scanned.understood;
}

/// The scan of one entry of "points", which takes the keys that it lacks from `given`.
std::vector<Parameters> scan_entry(const Parameters& start, const Json& given, Json& entry,
                                   Json& understood) {
  const std::span keys = std::span(model_of(start).keys).subspan(1);
  refuse_foreign_keys(entry, start.model);
  for (const auto& item : entry.items()) {
    if (std::none_of(keys.begin(), keys.end(), [&](const PointKey& key) { return key.name == item.key(); }))
      throw InputError(
          fmt::format(R"("{}" holds for the whole run; move it out of "{}")", item.key(), kPoints));
  }
  std::vector<Parameters> points = {start};
  for (const PointKey& key : keys) {
    const bool is_own = entry.contains(key.name);
    if (applies_to_any(key, points)) {
      read_key(key, is_own ? entry : given, is_own ? entry : understood, points);
    } else if (is_own) {
      refuse_unused(key);
    }
  }
  return points;
}

/// A key that has no effect is likelier a mistake than not.
void refuse_idle_keys(const Json& given, const Json& understood, const std::vector<Parameters>& points) {
  for (const PointKey& key : model_of(points.front()).keys) {
    if (!given.contains(key.name) || understood.contains(key.name)) continue;
    if (!applies_to_any(key, points)) refuse_unused(key);
    throw InputError(fmt::format(R"("{}" has no effect, since every entry of "{}" has its own; remove it)",
                                 key.name, kPoints));
  }
}

/// Equal points get equal streams, and would pass for independent measurements.
void refuse_repeats(const ConfigValue& value, const std::vector<Parameters>& points) {
  std::set<std::string> seen;
  for (const Parameters& point : points) {
    if (!seen.insert(stream_name(point)).second)
      value.refuse("each point only once, but two are " + stream_name(point));
  }
}

}  // namespace

std::vector<Parameters> read_points(const Json& given, Json& understood) {
  // The model decides which other keys there are. Without one, a misspelt key is the likelier mistake.
  if (!given.contains("model")) refuse_foreign_keys(given, "");
  std::vector<Parameters> start(1);
  read_key(model_key(), given, understood, start);
  refuse_foreign_keys(given, start.front().model);

  const Json listed = given.value(kPoints, Json::array({Json::object()}));
  const ConfigValue value(kPoints, listed);
  Json entries = canonical(value, {Values::Kind::kPoints});
  std::vector<Parameters> points;
  for (Json& entry : entries) {
    for (Parameters& point : scan_entry(start.front(), given, entry, understood))
      points.push_back(std::move(point));
    require_few_points(value, points.size());
  }
  refuse_idle_keys(given, understood, points);
  if (!given.contains(kPoints)) return points;
  refuse_repeats(value, points);
  understood[kPoints] = std::move(entries);
  return points;
}

}  // namespace mdp::internal
