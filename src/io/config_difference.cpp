#include "io/config_difference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "io/config_keys.hpp"

namespace mdp::internal {
namespace {

class Comparison {
 public:
  Comparison(const Study& stored, const Study& wanted)
      : there_(Json::parse(stored.understood)), here_(Json::parse(wanted.understood)) {}

  [[nodiscard]] bool differs(std::string_view key) const { return value(there_, key) != value(here_, key); }
  [[nodiscard]] bool grows(std::string_view key) const {
    return value(there_, key).is_number() && value(here_, key).is_number() &&
           value(here_, key) > value(there_, key);
  }
  [[nodiscard]] std::string describe(std::string_view key) const {
    const auto shown = [&](const Json& config) {
      return config.contains(key) ? excerpt(value(config, key)) : "not set";
    };
    return fmt::format(R"("{}" is {} there and {} here)", key, shown(there_), shown(here_));
  }

 private:
  static Json value(const Json& config, std::string_view key) {
    return config.value(std::string(key), Json());
  }

  Json there_;
  Json here_;
};

/// The key whose value at `lost` no wanted point has.
std::string_view key_that_loses(const Parameters& lost, const Study& wanted) {
  for (const PointKey& key : point_keys()) {
    const auto has_it = [&](const Parameters& point) { return key.write(point) == key.write(lost); };
    if (key.applies_to(lost) && std::none_of(wanted.points.begin(), wanted.points.end(), has_it))
      return key.name;
  }
  return "antiperiodic";  // the one key whose default depends on another
}

}  // namespace

Study with_seed_of(const Study& stored, const Study& wanted) {
  if (!wanted.seed_was_drawn) return wanted;
  Json config = Json::parse(wanted.understood);
  config["seed"] = Json::parse(stored.understood).at("seed");
  return Study::of(Config::parse(config.dump()));
}

std::optional<std::string> difference_between(const Study& stored, const Study& wanted) {
  const Comparison configs(stored, wanted);
  for (const Key* key : all_keys()) {
    if (configs.differs(key->name)) return configs.describe(key->name);
  }
  return std::nullopt;
}

std::optional<std::string> conflict_between(const Study& stored, const Study& wanted) {
  const Comparison configs(stored, wanted);
  std::set<std::string> kept;
  for (const Parameters& point : wanted.points) kept.insert(parameters_json(point).dump());
  for (const Parameters& point : stored.points) {
    if (!kept.contains(parameters_json(point).dump())) return configs.describe(key_that_loses(point, wanted));
  }
  for (const RunKey& key : run_keys()) {
    const bool may_grow =
        key.name == "sweeps" || key.name == "seconds" || key.name == "chains" || key.name == "configurations";
    if (key.name != "label" && configs.differs(key.name) && !(may_grow && configs.grows(key.name)))
      return configs.describe(key.name);
  }
  return std::nullopt;
}

}  // namespace mdp::internal
