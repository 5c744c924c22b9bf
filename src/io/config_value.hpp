#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/json.hpp"

namespace mdp::internal {

/// JSON on one line, cut short, and safe to print whatever it holds.
std::string excerpt(const Json& json);

/// In lower case, and without the spaces around it. Only ASCII changes, so the locale does not matter.
std::string folded(std::string_view text);

/// What a key may hold.
struct Values {
  enum class Kind { kWord, kWords, kNumber, kWhole, kSeed, kGroup, kExtents, kEvenExtents, kAxes, kText };

  Kind kind;
  double lowest = 0;
  double highest = 0;                        ///< of a number, or of a group's N
  std::vector<std::string_view> words = {};  ///< the choices, or what may stand for a number

  /// Such as "a number from 0 to 1".
  [[nodiscard]] std::string describe() const;
};

/// A value under a config's key.
class ConfigValue {
 public:
  ConfigValue(std::string_view key, const Json& json) : key_(key), json_(json) {}

  [[nodiscard]] const Json& json() const { return json_; }
  [[nodiscard]] ConfigValue part(const Json& json) const { return {key_, json}; }

  /// The one spelling of this value, however it was typed: "su3" gives "SU(3)", "8x4" gives [8, 4].
  [[nodiscard]] Json canonical(const Values& values) const;

  /// Throws an InputError that names the key and what would be right.
  [[noreturn]] void refuse(std::string_view expected) const;

 private:
  std::string_view key_;
  const Json& json_;
};

/// The number, in quotes or not; null if it is none.
Json number_in(const Json& json);

}  // namespace mdp::internal
