#include "io/saved_chain.hpp"

#include <nlohmann/json.hpp>

namespace mdp::internal {
namespace {

/// Lists the fields once, for both directions.
template <class Saved, class Visit>
void for_each_field(Saved& saved, const Visit& visit) {
  auto& progress = saved.progress;
  visit("task", saved.task);
  visit("chain", saved.chain);
  visit("thermalization_sweeps", progress.thermalization.sweeps);
  visit("thermalization_seconds", progress.thermalization.seconds);
  visit("thermalization_point_seconds", progress.thermalization.point_seconds);
  visit("is_thermalized", progress.is_thermalized);
  visit("sweeps", progress.measurement.sweeps);
  visit("seconds", progress.measurement.seconds);
  visit("point_seconds", progress.measurement.point_seconds);
  visit("configurations", progress.configurations);
  visit("spaced_from", progress.spaced_from);
  visit("configuration_bytes", progress.written.bytes);
  visit("configuration_crc", progress.written.crc);
  visit("first_field", saved.first_field);
  visit("fields", saved.fields);
}

}  // namespace

void to_json(Json& json, const SavedChain& saved) {
  for_each_field(saved, [&](const char* name, const auto& field) { json[name] = field; });
}

void from_json(const Json& json, SavedChain& saved) {
  for_each_field(saved, [&](const char* name, auto& field) { json.at(name).get_to(field); });
}

}  // namespace mdp::internal
