#include "chain/key.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "mdp/config.hpp"

namespace mdp::internal {

std::string Values::describe() const {
  const auto quoted = [&](const char* separator) {
    return fmt::format("\"{}\"", fmt::join(words, separator));
  };
  switch (kind) {
    case Kind::kWord:
      return quoted(R"(" or ")");
    case Kind::kWords:
      return "a list of any of " + quoted(R"(", ")");
    case Kind::kNumber:
      return fmt::format("a number from {:g} to {:g}{}", lowest, highest,
                         words.empty() ? "" : ", or " + quoted(""));
    case Kind::kWhole:
      return fmt::format("a whole number from {:g} to {:g}{}", lowest, highest,
                         words.empty() ? "" : ", or " + quoted(""));
    case Kind::kSeed:
      return "a whole number that fits in 64 bits";
    case Kind::kGroup:
      return fmt::format(R"x("U(N)" or "SU(N)" with N from 1 to {})x", highest);
    case Kind::kExtents:
      return "a list of 2 to 4 extents of 2 or more, time last";
    case Kind::kEvenExtents:
      return "a list of 2 to 4 even extents, time last";
    case Kind::kSpace:
      return "a list of 1 to 3 even extents of space";
    case Kind::kAxes:
      return "a list of different axes, counted from 0";
    case Kind::kText:
      return "text in UTF-8";
    case Kind::kTime:
      return fmt::format(
          R"(a number of seconds from {:g} to {:g}, or a time such as "90m", "2h" or "1-12:00:00")", lowest,
          highest);
    case Kind::kErrors:
      return fmt::format(R"(numbers from {:g} to {:g} by observable, such as {{"condensate": 0.001}})",
                         lowest, highest);
    case Kind::kPoints:
      return R"(a list of partial configs, such as [{"lattice": [4, 4], "mass": 0.2}, {"lattice": [8, 8], "mass": 0.1}])";
  }
  return {};
}

std::string excerpt(const Json& json) {
  constexpr std::size_t kLongest = 60;
  const std::string text = json.dump(-1, ' ', true, Json::error_handler_t::replace);
  return text.size() <= kLongest ? text : text.substr(0, kLongest) + "...";
}

void ConfigValue::refuse(std::string_view expected) const {
  throw InputError(fmt::format("\"{}\": got {}, expected {}", key_, excerpt(json_), expected));
}

PointKey PointKey::only_with(std::string_view which, bool (*passes)(const Parameters&)) const {
  PointKey key = *this;
  key.condition = which;
  key.test = passes;
  return key;
}

PointKey PointKey::checked_by(void (*check)(const ConfigValue&, const Parameters&)) const {
  PointKey key = *this;
  key.read = [plain = read, check](const ConfigValue& value, Parameters& point) {
    plain(value, point);
    check(value, point);
  };
  return key;
}

PointKey PointKey::of_measurements() const {
  PointKey key = *this;
  key.seeds_chains = false;
  return key;
}

}  // namespace mdp::internal
