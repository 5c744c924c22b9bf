#include "config/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>
#include <charconv>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "core/torus.hpp"
#include "mdp/config.hpp"

namespace mdp::internal {
namespace {

using Kind = Values::Kind;

// Each of these gives the canonical value, or null.

template <class Number>
Json parsed(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() &&
                 std::isfinite(static_cast<double>(number))
             ? Json(number)
             : Json();
}

Json number_between(const Json& json, double lowest, double highest) {
  const Json number = number_in(json);
  if (number.is_null() || number < lowest || number > highest) return {};
  return number.get<double>() + 0.0;  // −0 is the same point as 0
}

Json whole_between(const Json& json, double lowest, double highest) {
  // "10.000" is ten in some countries and ten thousand in others.
  const std::string text = json.is_string() ? folded(json.get<std::string>()) : "";
  if (text.size() > 4 && text[text.size() - 4] == '.' && text.find('e') == std::string::npos) return {};
  const Json number = number_between(json, lowest, highest);
  if (number.is_null() || number != std::floor(number.get<double>())) return {};
  return number.get<std::int64_t>();
}

Json word_among(const Json& json, const std::vector<std::string_view>& words) {
  if (!json.is_string()) return {};
  const auto letters = [](std::string_view text) {
    std::string word = folded(text);
    std::erase_if(word, [](char letter) { return letter == '-' || letter == '_' || letter == ' '; });
    return word;
  };
  const std::string given = letters(json.get<std::string>());
  const auto found =
      std::find_if(words.begin(), words.end(), [&](std::string_view word) { return letters(word) == given; });
  return found == words.end() ? Json() : Json(*found);
}

Json group_of(const Json& json, double most_colours) {
  if (!json.is_string()) return {};
  std::string text = folded(json.get<std::string>());
  std::erase(text, ' ');
  for (int colours = 1; colours <= most_colours; ++colours) {
    for (const char* family : {"U", "SU"}) {
      const std::string name = fmt::format("{}({})", family, colours);
      if (text == folded(name) || text == folded(family) + std::to_string(colours)) return name;
    }
  }
  return {};
}

/// From "8x8x8x4" or "8^3 × 4".
Json extents_in(std::string text) {
  boost::replace_all(text, "×", "x");
  Json extents = Json::array();
  for (std::size_t start = 0, end = 0; end != std::string::npos && extents.size() <= kMaxDimensions;
       start = end + 1) {
    end = text.find('x', start);
    const std::string factor = text.substr(start, end - start);
    const std::size_t caret = factor.find('^');
    const Json power =
        caret == std::string::npos ? Json(1) : whole_between(factor.substr(caret + 1), 1, kMaxDimensions);
    if (power.is_null()) return {};
    extents.insert(extents.end(), power.get<std::size_t>(), factor.substr(0, caret));
  }
  return extents;
}

template <class Convert>
Json each_of(const Json& list, const Convert& convert) {
  if (!list.is_array()) return {};
  Json converted = Json::array();
  for (const Json& item : list) {
    converted.push_back(convert(item));
    if (converted.back().is_null()) return {};
  }
  return converted;
}

Json extents_of(const Json& json, int multiple, std::size_t fewest = 2, std::size_t most = kMaxDimensions) {
  Json extents =
      each_of(json.is_string() ? extents_in(folded(json.get<std::string>())) : json, [&](const Json& item) {
        Json extent = whole_between(item, 2, kMaxVolume);
        return extent.is_null() || extent.get<int>() % multiple != 0 ? Json() : std::move(extent);
      });
  return extents.size() < fewest || extents.size() > most ? Json() : std::move(extents);
}

Json as_set(Json list) {
  std::sort(list.begin(), list.end());
  return std::adjacent_find(list.begin(), list.end()) == list.end() ? std::move(list) : Json();
}

Json text_of(const Json& json) {
  const auto dumped = [&](Json::error_handler_t invalid) { return json.dump(-1, ' ', false, invalid); };
  return json.is_string() && dumped(Json::error_handler_t::ignore) == dumped(Json::error_handler_t::replace)
             ? json
             : Json();
}

Json errors_of(const Json& json, const Values& values) {
  if (!json.is_object() || json.empty()) return {};
  std::map<std::string, Json> sorted;
  for (const auto& item : json.items()) {
    if ((sorted[item.key()] = number_between(item.value(), values.lowest, values.highest)).is_null())
      return {};
  }
  return sorted;
}

/// From "1h30m".
std::optional<double> seconds_with_units(std::string_view text) {
  const std::map<std::string_view, double> units = {
      {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};
  double seconds = 0;
  for (double last = INFINITY; !text.empty();) {
    const std::size_t unit_start = std::min(text.find_first_not_of("0123456789."), text.size());
    const std::size_t unit_end = std::min(text.find_first_of("0123456789.", unit_start), text.size());
    const Json count = parsed<double>(text.substr(0, unit_start));
    const auto unit = units.find(folded(text.substr(unit_start, unit_end - unit_start)));
    if (count.is_null() || unit == units.end() || unit->second >= last) return std::nullopt;
    seconds += count.get<double>() * (last = unit->second);
    text.remove_prefix(unit_end);
  }
  return seconds;
}

/// As sbatch reads them: after days the fields start with hours, and without days they end with seconds.
std::optional<double> seconds_of_slurm(std::string_view text) {
  const std::size_t dash = text.find('-');
  std::vector<std::string> fields;
  boost::split(fields, text.substr(dash + 1), [](char letter) { return letter == ':'; });
  if (fields.size() > 3) return std::nullopt;
  const bool has_days = dash != std::string_view::npos;
  const Json days = has_days ? parsed<std::uint32_t>(text.substr(0, dash)) : Json(0);
  if (days.is_null()) return std::nullopt;
  double seconds = 86400 * days.get<double>();
  double unit = has_days || fields.size() == 3 ? 3600 : 60;
  for (const std::string& field : fields) {
    const Json count = parsed<std::uint32_t>(field);
    if (count.is_null()) return std::nullopt;
    seconds += std::exchange(unit, unit / 60) * count.get<double>();
  }
  return seconds;
}

Json converted(const Json& json, const Values& values) {
  switch (values.kind) {
    case Kind::kWord:
      return word_among(json, values.words);
    case Kind::kWords:
      return as_set(each_of(json.is_string() ? Json::array({json}) : json,
                            [&](const Json& item) { return word_among(item, values.words); }));
    case Kind::kNumber: {
      Json word = word_among(json, values.words);
      return word.is_null() ? number_between(json, values.lowest, values.highest) : std::move(word);
    }
    case Kind::kWhole: {
      Json word = word_among(json, values.words);
      return word.is_null() ? whole_between(json, values.lowest, values.highest) : std::move(word);
    }
    case Kind::kSeed:
      return number_in(json).is_number_integer() ? number_in(json) : whole_between(json, -0x1p53, 0x1p53);
    case Kind::kGroup:
      return group_of(json, values.highest);
    case Kind::kExtents:
      return extents_of(json, 1);
    case Kind::kEvenExtents:
      return extents_of(json, 2);
    case Kind::kSpace:
      return extents_of(json, 2, 1, kMaxDimensions - 1);
    case Kind::kAxes:
      return as_set(
          each_of(json, [](const Json& item) { return whole_between(item, 0, kMaxDimensions - 1); }));
    case Kind::kText:
      return text_of(json);
    case Kind::kTime:
      return number_between(json.is_string() ? Json(seconds_in(json.get<std::string>()).value_or(-1)) : json,
                            values.lowest, values.highest);
    case Kind::kErrors:
      return errors_of(json, values);
    case Kind::kPoints:
      return json.empty() ? Json()
                          : each_of(json, [](const Json& item) { return item.is_object() ? item : Json(); });
  }
  return {};
}

}  // namespace

std::string folded(std::string_view text) {
  const std::size_t first = std::min(text.find_first_not_of(" \t"), text.size());
  std::string result(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

Json number_in(const Json& json) {
  if (!json.is_string()) return json.is_number() ? json : Json();
  std::string text = folded(json.get<std::string>());
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  for (const auto read : {parsed<std::uint64_t>, parsed<std::int64_t>, parsed<double>}) {
    if (Json number = read(text); !number.is_null()) return number;
  }
  return {};
}

std::optional<double> seconds_in(std::string_view text) {
  const std::string plain = folded(text);
  if (plain.empty()) return std::nullopt;
  if (const Json number = number_in(plain); !number.is_null()) return number.get<double>();
  return plain.find_first_of(":-") == std::string::npos ? seconds_with_units(plain) : seconds_of_slurm(plain);
}

double time_of_option(std::string_view option, const std::string& text) {
  const double seconds = folded(text) == "inf" ? INFINITY : seconds_in(text).value_or(0);
  if (seconds > 0) return seconds;
  throw InputError(
      fmt::format("{}: got {}, expected seconds above 0, or a time such as 90m, 2h or 1-12:00:00", option,
                  excerpt(text)));
}

Json canonical(const ConfigValue& given, const Values& values) {
  const Json& json = given.json();
  Json value = converted(json, values);
  if (!value.is_null()) return value;
  const bool is_numeric =
      values.kind == Kind::kNumber || values.kind == Kind::kWhole || values.kind == Kind::kTime;
  const bool has_separator =
      json.is_string() &&
      json.get<std::string>().find_first_of(values.kind == Kind::kWhole ? ",." : ",") != std::string::npos;
  given.refuse(values.describe() +
               (is_numeric && has_separator
                    ? " (decimals follow a point, thousands have no separator, and a list needs brackets)"
                    : ""));
}

}  // namespace mdp::internal
