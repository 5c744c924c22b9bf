#include "io/config_value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "mdp/config.hpp"

namespace mdp::internal {

std::string excerpt(const Json& json) {
  constexpr std::size_t kLongest = 60;
  const std::string text = json.dump(-1, ' ', true, Json::error_handler_t::replace);
  return text.size() <= kLongest ? text : text.substr(0, kLongest) + "...";
}

double ConfigValue::number(double lowest, double highest, std::string_view alternative) const {
  if (!json_.is_number() || json_.get<double>() < lowest || json_.get<double>() > highest) {
    refuse(fmt::format("a number from {:g} to {:g}{}", lowest, highest, alternative));
  }
  return json_.get<double>() + 0.0;  // −0 is the same point as 0
}

bool ConfigValue::is_whole(std::int64_t lowest, std::int64_t highest) const {
  if (!json_.is_number()) return false;
  const auto value = json_.get<double>();
  return value == std::floor(value) && value >= static_cast<double>(lowest) &&
         value <= static_cast<double>(highest);
}

std::int64_t ConfigValue::whole(std::int64_t lowest, std::int64_t highest) const {
  if (!is_whole(lowest, highest))
    refuse(fmt::format("a whole number from {} to {:g}", lowest, static_cast<double>(highest)));
  return json_.get<std::int64_t>();
}

std::string ConfigValue::text() const {
  if (!json_.is_string()) refuse("text in quotes");
  try {
    static_cast<void>(json_.dump());
  } catch (const Json::type_error&) {
    refuse("text in UTF-8");
  }
  return json_.get<std::string>();
}

std::string ConfigValue::choice(std::initializer_list<std::string_view> choices) const {
  if (!json_.is_string() ||
      std::find(choices.begin(), choices.end(), json_.get<std::string>()) == choices.end()) {
    refuse(fmt::format("\"{}\"", fmt::join(choices, "\" or \"")));
  }
  return json_.get<std::string>();
}

void ConfigValue::require(const Json& only) const {
  if (json_ != only) refuse(excerpt(only) + ", the only value that this version has");
}

void ConfigValue::refuse(std::string_view expected) const {
  throw InputError(fmt::format("\"{}\": got {}, expected {}", key_, excerpt(json_), expected));
}

}  // namespace mdp::internal
