#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/json.hpp"
#include "mdp/parameters.hpp"

// How a model describes the keys of its configs. The parser, the schema, the manual, the results and the
// streams' seeds all read these descriptions.
namespace mdp::internal {

/// What a key may hold.
struct Values {
  enum class Kind {
    kWord,
    kWords,
    kNumber,
    kWhole,
    kSeed,
    kGroup,
    kExtents,
    kEvenExtents,
    kSpace,
    kAxes,
    kText,
    kTime,
    kErrors,
    kPoints
  };

  static Values one_of(std::vector<std::string_view> choices) {
    return {Kind::kWord, 0, 0, std::move(choices)};
  }
  static Values number(double lowest, double highest) { return {Kind::kNumber, lowest, highest}; }
  static Values whole(double lowest, double highest) { return {Kind::kWhole, lowest, highest}; }

  [[nodiscard]] bool are_extents() const {
    return kind == Kind::kExtents || kind == Kind::kEvenExtents || kind == Kind::kSpace;
  }
  /// Such as "a number from 0 to 1".
  [[nodiscard]] std::string describe() const;

  Kind kind;
  double lowest = 0;
  double highest = 0;                        ///< of a number, or of a group's N
  std::vector<std::string_view> words = {};  ///< the choices, or what may stand for a number
};

/// JSON on one line, cut short, and safe to print whatever it holds.
std::string excerpt(const Json& json);

/// A value under a config's key.
class ConfigValue {
 public:
  ConfigValue(std::string_view key, const Json& json) : key_(key), json_(json) {}

  [[nodiscard]] const Json& json() const { return json_; }
  [[nodiscard]] ConfigValue part(const Json& json) const { return {key_, json}; }

  /// Throws an InputError that names the key and what would be right.
  [[noreturn]] void refuse(std::string_view expected) const;

 private:
  std::string_view key_;
  const Json& json_;
};

enum class Scan { kNone, kList, kListOrRange };

/// What a key without a value means: kRequired, kNoDefault, or a default written in JSON.
inline constexpr std::string_view kRequired = "required";
inline constexpr std::string_view kNoDefault = "none";

struct Key {
  std::string_view name;
  Values values;
  std::string_view fallback;
  Scan scan;
  std::string_view meaning;

  /// Whether it can vary smoothly, and so changes the states' weights but not what a state is.
  [[nodiscard]] bool is_coupling() const { return scan == Scan::kListOrRange; }
  [[nodiscard]] bool has_default() const { return fallback != kRequired && fallback != kNoDefault; }
};

/// A key that sets a point's physics.
struct PointKey : Key {
  using Read = std::function<void(const ConfigValue& canonical, Parameters& point)>;

  /// The same key, for only those points that pass a test. `which` describes them.
  [[nodiscard]] PointKey only_with(std::string_view which, bool (*passes)(const Parameters&)) const;
  /// The same key, which after reading its value calls `check` to refuse what does not fit the point.
  [[nodiscard]] PointKey checked_by(void (*check)(const ConfigValue&, const Parameters&)) const;
  /// The same key, for a value that only asks for measurements and leaves the other numbers as they are.
  [[nodiscard]] PointKey of_measurements() const;

  [[nodiscard]] bool applies_to(const Parameters& point) const { return test == nullptr || test(point); }

  Read read;
  std::function<Json(const Parameters& point)> write;
  std::string_view condition = {};
  bool (*test)(const Parameters& point) = nullptr;
  bool seeds_chains = true;
};

}  // namespace mdp::internal
