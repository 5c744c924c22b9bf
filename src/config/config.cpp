#include "mdp/config.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <random>

#include "config/keys.hpp"
#include "config/points.hpp"
#include "config/scan.hpp"
#include "config/text.hpp"
#include "methods/schedule.hpp"

namespace mdp {
namespace internal {
namespace {

constexpr const char* kLengthAdvice =
    R"(give either "sweeps" (per chain, such as 10000) or "seconds" (per point, such as 5))";

void check_combinations(const Study& study) {
  if (study.sweeps && study.seconds) throw InputError(std::string(kLengthAdvice) + ", not both");
  check_methods(study);
  if (study.sweeps && study.configurations > *study.sweeps * study.chains) {
    ConfigValue("configurations", study.configurations)
        .refuse(fmt::format("at most one for each sweep of each chain, which is {}",
                            *study.sweeps * study.chains));
  }
}

/// Small enough for programs that read every JSON number as a double.
std::uint64_t draw_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, std::uint64_t{1} << 48)(device);
}

Study understand(Json given) {
  Study study;
  given.erase("$schema");  // for editors
  study.seed_was_drawn = !given.contains("seed");
  if (study.seed_was_drawn) given["seed"] = draw_seed();

  Json understood;
  study.points = read_points(given, understood);
  for (const RunKey& key : run_keys(study.model())) {
    const std::optional<Json> value = value_or_default(given, key);
    if (!value || key.name == kPoints) continue;
    const Json& spelt = understood[std::string(key.name)] = scan_values(key, *value).understood;
    key.read({key.name, spelt}, study);
  }
  check_combinations(study);
  study.understood = understood.dump();
  return study;
}

}  // namespace

void Study::require_length() const {
  if (!sweeps && !seconds && precision.empty())
    throw InputError(std::string(kLengthAdvice) + R"(, or a "precision")");
}

}  // namespace internal

Config Config::parse(std::string_view json, const std::vector<std::string>& overrides) {
  return Config(
      std::make_shared<internal::Study>(internal::understand(internal::parse_config_text(json, overrides))));
}

Config Config::load(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse(internal::read_config_file(file), overrides);
}

const std::vector<Parameters>& Config::points() const { return study_->points; }

std::string Config::to_json() const { return study_->understood; }

}  // namespace mdp
