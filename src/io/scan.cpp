#include "io/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

namespace mdp::internal {
namespace {

/// Rounds to 14 digits of `scale`, so that a range meets the very 0.3 or 0 that a user would type.
double tidy(double value, double scale) {
  const int decimals = std::max(13 - static_cast<int>(std::floor(std::log10(scale))), 0);
  const std::string text = fmt::format("{:.{}f}", value, decimals);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Json range_values(const ConfigValue& value) {
  const Json& range = value.json();
  const auto has = [&](const char* part) { return range.contains(part) && range[part].is_number(); };
  if (range.size() != 3 || !has("from") || !has("to") || !has("step")) {
    value.refuse(R"(a range with just these three numbers: {"from": 0.1, "to": 1, "step": 0.1})");
  }
  const auto from = range["from"].get<double>();
  const auto to = range["to"].get<double>();
  const auto step = range["step"].get<double>();
  const double steps = (to - from) / step;
  if (step == 0 || steps < 0) value.refuse(R"(a "step" that is not 0 and leads from "from" towards "to")");
  if (steps >= kMostPoints) value.refuse(fmt::format("a range of at most {} values", kMostPoints));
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

}  // namespace

Json scan_values(const ConfigValue& value, Scan scan) {
  const Json& json = value.json();
  const bool is_range = scan == Scan::kListOrRange && json.is_object();
  const bool is_list = json.is_array() && scan != Scan::kNone &&
                       (scan != Scan::kListOfLists || (!json.empty() && json.front().is_array()));
  if (!is_range && !is_list) return Json::array({json});
  Json values = is_range ? range_values(value) : json;
  if (values.empty()) value.refuse("at least one value");
  // Equal points get equal streams, and would pass for independent measurements.
  if (std::set<Json>(values.begin(), values.end()).size() != values.size())
    value.refuse("each value only once");
  return values;
}

}  // namespace mdp::internal
