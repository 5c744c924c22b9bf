#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/config_value.hpp"
#include "io/json.hpp"
#include "io/study.hpp"
#include "mdp/parameters.hpp"

// The tables of a config's keys. The parser, the schema, the manual, the results and the streams' seeds all
// read them.
namespace mdp::internal {

enum class Scan { kNone, kList, kListOrRange };

/// Asking for more measurements leaves the other numbers as they are.
enum class Effect { kOnChains, kOnMeasurements };

/// What a key without a value means: kRequired, kNoDefault, or a default written in JSON.
inline constexpr std::string_view kRequired = "required";
inline constexpr std::string_view kNoDefault = "none";

/// A name has several Keys where its values depend on the model.
struct Key {
  std::string_view name;
  std::vector<std::string_view> models;  ///< empty for all
  Values values;
  std::string_view fallback;
  Scan scan;
  std::string_view meaning;
  std::string_view only_with = {};  ///< a representation, or "two flavours"; empty for all

  [[nodiscard]] bool applies_to(std::string_view model) const;
  [[nodiscard]] bool applies_to(const Parameters& point) const {
    const bool fits = only_with == "two flavours" ? point.flavours > 1
                                                  : only_with.empty() || only_with == point.representation;
    return fits && applies_to(point.model);
  }
};

/// A key that sets a point's physics. Each may rely on those before it, and the last scans fastest.
struct PointKey : Key {
  void (*read)(const ConfigValue& canonical, Parameters& point);
  Json (*write)(const Parameters& point);
  Effect effect = Effect::kOnChains;
};

/// A key that holds for the whole run.
struct RunKey : Key {
  void (*read)(const ConfigValue& canonical, Study& study);
};

const std::vector<PointKey>& point_keys();
const std::vector<RunKey>& run_keys();
std::vector<const Key*> all_keys();

/// A point as the keys of a config.
Json parameters_json(const Parameters& point);

/// The text from which a point's streams are seeded, and by which checkpoints know it, so it must never
/// change. It leaves defaults out, so that a new key does not change it.
std::string stream_name(const Parameters& point);

}  // namespace mdp::internal
