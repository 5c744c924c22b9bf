#include "models/registry.hpp"

#include <stdexcept>

#include "models/common_keys.hpp"

namespace mdp::internal {

const std::vector<Model>& all_models() {
  static const std::vector<Model> models = [] {
    std::vector<Model> described = describe_models();
    std::vector<std::string_view> names(described.size());
    std::transform(described.begin(), described.end(), names.begin(),
                   [](const Model& model) { return model.name; });
    const PointKey key = member_key(&Parameters::model, {"model", Values::one_of(names), kRequired,
                                                         Scan::kNone, "The theory to sample."});
    for (Model& model : described) model.keys.insert(model.keys.begin(), key);
    return described;
  }();
  return models;
}

const PointKey& model_key() { return all_models().front().keys.front(); }

const Model& model_of(const Parameters& point) {
  for (const Model& model : all_models()) {
    if (model.name == point.model) return model;
  }
  throw std::invalid_argument("there is no model " + point.model);
}

Json parameters_json(const Parameters& point) {
  Json json;
  for (const PointKey& key : model_of(point).keys) {
    if (key.applies_to(point)) json[std::string(key.name)] = key.write(point);
  }
  return json;
}

std::string stream_name(const Parameters& point) {
  Json json;
  for (const PointKey& key : model_of(point).keys) {
    if (!key.applies_to(point) || !key.seeds_chains) continue;
    Json value = key.write(point);
    if (!key.has_default() || value != Json::parse(key.fallback))
      json[std::string(key.name)] = std::move(value);
  }
  if (const std::optional<double> fugacity = fugacity_of(point)) json[kFugacity] = *fugacity;
  return json.dump();
}

}  // namespace mdp::internal
