#include "config/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "config/spelling.hpp"
#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

/// Rounds to 14 digits of `scale`, so that a range meets the very 0.3 or 0 that a user would type.
double tidy(double value, double scale) {
  const int decimals = std::max(13 - static_cast<int>(std::floor(std::log10(scale))), 0);
  const std::string text = fmt::format("{:.{}f}", value, decimals);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Json canonical_range(const ConfigValue& value) {
  const Json& given = value.json();
  const bool is_counted = given.contains("count");
  Json range;
  for (const char* part : {"from", "to", is_counted ? "count" : "step"})
    range[part] = number_in(given.value(part, Json()));
  if (is_counted && given.contains("log")) range["log"] = given["log"].is_boolean() ? given["log"] : Json();
  if (given.size() != range.size() || std::count(range.begin(), range.end(), Json()) > 0) {
    value.refuse(
        R"(a range such as {"from": 0.1, "to": 1, "step": 0.1}, {"from": 0, "to": 1, "count": 5} or )"
        R"({"from": 0.001, "to": 1, "count": 7, "log": true})");
  }
  return range;
}

Json counted_values(const ConfigValue& value) {
  const Json& range = value.json();
  const auto from = range["from"].get<double>();
  const auto to = range["to"].get<double>();
  const auto count = range["count"].get<double>();
  const bool is_logarithmic = range.value("log", false);
  if (count != std::floor(count) || count < (from == to ? 1 : 2) || count > kMostPoints)
    value.refuse(fmt::format(R"(a whole "count" from 2 to {}, which includes both ends)", kMostPoints));
  if (is_logarithmic && !(from / to > 0 && std::isnormal(to / from)))
    value.refuse(R"(ends of one kind, both above 0 or both below, for "log")");
  Json values = Json::array({from});
  for (int i = 1; i + 1 < count; ++i) {
    const double share = i / (count - 1);
    const double exact = is_logarithmic ? from * std::pow(to / from, share) : from * (1 - share) + to * share;
    values.push_back(
        tidy(exact, is_logarithmic ? std::abs(exact) : std::max({std::abs(from), std::abs(to), 1e-300})));
  }
  if (count > 1) values.push_back(to);
  return values;
}

Json range_values(const ConfigValue& value) {
  const Json& range = value.json();
  if (range.contains("count")) return counted_values(value);
  const auto from = range["from"].get<double>();
  const auto to = range["to"].get<double>();
  const auto step = range["step"].get<double>();
  const double steps = (to - from) / step;
  if (step == 0 || steps < 0) value.refuse(R"(a "step" that is not 0 and leads from "from" towards "to")");
  if (!(steps < kMostPoints)) value.refuse(fmt::format("a range of at most {} values", kMostPoints));
  if (std::abs(steps - std::round(steps)) > 1e-6) {
    value.refuse(
        R"(a "step" that goes a whole number of times into the range, whose ends are both included)");
  }
  Json values = Json::array({from});
  const int last = static_cast<int>(std::lround(steps));
  for (int i = 1; i < last; ++i)
    values.push_back(tidy(from + i * step, std::max(std::abs(from), std::abs(to))));
  if (to != from) values.push_back(to);
  return values;
}

/// A lattice is itself a list, of numbers.
bool is_list(const Key& key, const Json& given) {
  if (key.scan == Scan::kNone || !given.is_array()) return false;
  return !key.values.are_extents() || (!given.empty() && number_in(given.front()).is_null());
}

}  // namespace

Scanned scan_values(const Key& key, const Json& given) {
  const ConfigValue value(key.name, given);
  const bool is_range = key.scan == Scan::kListOrRange && given.is_object();
  if (!is_range && !is_list(key, given)) {
    const Json one = canonical(value, key.values);
    return {one, Json::array({one})};
  }
  const Json range = is_range ? canonical_range(value) : Json();
  Json values = is_range ? range_values(value.part(range)) : given;
  if (values.empty()) value.refuse("at least one value");
  for (Json& one : values) one = canonical(value.part(one), key.values);
  // Equal points get equal streams, and would pass for independent measurements.
  if (std::set<Json>(values.begin(), values.end()).size() != values.size())
    value.refuse("each value only once");
  return {is_range ? range : values, values};
}

std::optional<Json> value_or_default(const Json& config, const Key& key) {
  if (const auto found = config.find(key.name); found != config.end())
    return std::optional<Json>(std::in_place, *found);
  if (key.fallback == kRequired) {
    throw InputError(fmt::format("\"{}\" is missing; give {}", key.name, key.values.describe()));
  }
  if (key.fallback == kNoDefault) return std::nullopt;
  return std::optional<Json>(std::in_place, Json::parse(key.fallback));
}

}  // namespace mdp::internal
