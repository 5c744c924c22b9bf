#include "models/nearness.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "models/registry.hpp"

namespace mdp::internal {

Nearness nearness(const Parameters& there, const Parameters& here) {
  Nearness found;
  for (const PointKey& key : model_of(here).keys) {
    if (!key.applies_to(here) || !key.seeds_chains || key.name == "start") continue;
    const Json old_value = key.write(there);
    const Json new_value = key.write(here);
    if (old_value == new_value) continue;
    const std::string difference =
        fmt::format(R"("{}" is {} there and {} here)", key.name, old_value.dump(), new_value.dump());
    if (!key.is_coupling()) return {difference};
    // A coupling that cannot be negative is the weight of something, such as a monomer.
    if (new_value == 0 && key.values.lowest == 0) return {difference + ", where those states have no weight"};
    const bool are_numbers = old_value.is_number() && new_value.is_number();
    found.distance =
        std::hypot(found.distance, are_numbers ? new_value.get<double>() - old_value.get<double>() : 1);
  }
  return found;
}

}  // namespace mdp::internal
