#include "config/difference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <set>

#include "config/keys.hpp"
#include "methods/schedule.hpp"

namespace mdp::internal {
namespace {

class Comparison {
 public:
  Comparison(const Study& stored, const Study& wanted)
      : there_(Json::parse(stored.understood)), here_(Json::parse(wanted.understood)) {}

  [[nodiscard]] bool differs(std::string_view key) const { return value(there_, key) != value(here_, key); }
  [[nodiscard]] bool has_numbers(std::string_view key) const {
    return value(there_, key).is_number() && value(here_, key).is_number();
  }
  [[nodiscard]] bool grows(std::string_view key) const {
    return has_numbers(key) && value(here_, key) > value(there_, key);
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
  if (lost.model != wanted.points.front().model) return model_key().name;
  for (const PointKey& key : wanted.model().keys) {
    const auto has_it = [&](const Parameters& point) { return key.write(point) == key.write(lost); };
    if (key.applies_to(lost) && std::none_of(wanted.points.begin(), wanted.points.end(), has_it))
      return key.name;
  }
  // Only the combination is lost, so a key without a default of its own has followed another.
  const std::vector<PointKey>& keys = wanted.model().keys;
  const auto follower =
      std::find_if(keys.begin(), keys.end(), [](const PointKey& key) { return key.fallback == kNoDefault; });
  return follower == keys.end() ? model_key().name : follower->name;
}

/// How the configs differ, if `wanted` lacks one of the points of `stored`.
std::optional<std::string> lost_point(const Study& stored, const Study& wanted) {
  const Comparison configs(stored, wanted);
  std::set<std::string> kept;
  for (const Parameters& point : wanted.points) kept.insert(parameters_json(point).dump());
  for (const Parameters& point : stored.points) {
    if (kept.contains(parameters_json(point).dump())) continue;
    const std::string_view key = key_that_loses(point, wanted);
    return configs.describe(configs.differs(key) || !configs.differs(kPoints) ? key : kPoints);
  }
  return std::nullopt;
}

/// The fewest sweeps for which any chain of the run tunes its moves.
std::uint64_t shortest_tuning(const Study& study) {
  std::uint64_t fewest = std::numeric_limits<std::uint64_t>::max();
  for (const Parameters& point : study.points)
    fewest = std::min(fewest, chain_kind_of(point).needs.least_thermalization);
  return study.tuning().value_or(
      std::max(fewest, study.thermalization_basis() / Task().measuring_per_thermalizing));
}

/// Chains that have begun to measure cannot tune their moves for longer. They may do so for less if the run
/// is being cut short.
std::optional<std::string_view> conflict_in_thermalization(const Study& stored, const Study& wanted,
                                                           bool may_shrink) {
  const bool is_same = stored.tuning() == wanted.tuning();
  if (!is_same && !(may_shrink && wanted.tuning() && wanted.tuning() < shortest_tuning(stored)))
    return wanted.thermalization_was_raised ? kRaisedFrom : "thermalization";
  if (wanted.thermalization < stored.thermalization && !may_shrink) return "thermalization";
  if (wanted.tuning() || !stored.sweeps || !wanted.sweeps || !stored.precision.empty()) return std::nullopt;
  const std::uint64_t there = stored.thermalization_basis();
  const std::uint64_t here = wanted.thermalization_basis();
  if (here == there || (may_shrink && here < there)) return std::nullopt;
  return kThermalizationAsFor;
}

}  // namespace

Study continuing_from(const Study& stored, const Study& wanted) {
  const Json there = Json::parse(stored.understood);
  const Json here = Json::parse(wanted.understood);
  Json config = here;
  if (wanted.seed_was_drawn) config["seed"] = there.at("seed");

  const bool is_raised = wanted.thermalization && !wanted.thermalization_was_raised &&
                         wanted.thermalization != stored.tuning() &&
                         *wanted.thermalization >= shortest_tuning(stored);
  if (is_raised) config[kRaisedFrom] = stored.tuning() ? Json(*stored.tuning()) : Json("default");

  const bool uses_default = !stored.tuning() && (is_raised || !wanted.tuning());
  if (uses_default && stored.thermalization_basis() > 0 && wanted.sweeps && !wanted.thermalization_as_for) {
    const std::uint64_t basis = wanted.sweeps < stored.sweeps
                                    ? std::min(stored.thermalization_basis(), *wanted.sweeps)
                                    : stored.thermalization_basis();
    if (basis != wanted.thermalization_basis() || stored.thermalization_as_for)
      config[kThermalizationAsFor] = basis;
  }
  if (stored.has_learners() && !wanted.learning_chains &&
      (stored.learning_chains || wanted.chains != stored.chains))
    config[kLearningChains] = stored.learners();
  return config == here ? wanted : Study::of(Config::parse(config.dump()));
}

Study with_plain_thermalization(const Study& study) {
  Json config = Json::parse(study.understood);
  for (const char* key : {kRaisedFrom, kThermalizationAsFor, kLearningChains}) config.erase(key);
  return Study::of(Config::parse(config.dump()));
}

std::optional<std::string> difference_between(const Study& stored, const Study& wanted) {
  const Comparison configs(stored, wanted);
  for (const Key& key : all_keys(stored.model())) {
    if (configs.differs(key.name)) return configs.describe(key.name);
  }
  return std::nullopt;
}

std::optional<std::string> conflict_between(const Study& stored, const Study& wanted, bool has_finished) {
  if (std::optional<std::string> lost = lost_point(stored, wanted)) return lost;
  const Comparison configs(stored, wanted);
  const auto allows = [&](const RunKey& key) {
    if (key.change == RunKey::Change::kLength) {
      if (configs.has_numbers(key.name)) return configs.grows(key.name) || !has_finished;
      return !wanted.precision.empty() || !stored.precision.empty();
    }
    return key.change == RunKey::Change::kAny ||
           (key.change == RunKey::Change::kGrowth && configs.grows(key.name));
  };
  for (const RunKey& key : run_keys(stored.model())) {
    if (configs.differs(key.name) && !allows(key)) return configs.describe(key.name);
  }
  if (stored.has_learners() && stored.learners() != wanted.learners())
    return configs.describe(kLearningChains);
  if (const auto key = conflict_in_thermalization(stored, wanted, !has_finished))
    return configs.describe(*key);
  return std::nullopt;
}

std::optional<std::string> difference_in_physics(const Study& first, const Study& second) {
  if (std::optional<std::string> lost = lost_point(first, second)) return lost;
  const Comparison configs(first, second);
  if (first.points.size() != second.points.size()) return difference_between(first, second);
  for (const RunKey& key : method_keys(first.model())) {
    if (configs.differs(key.name)) return configs.describe(key.name);
  }
  return std::nullopt;
}

}  // namespace mdp::internal
