#include "io/config_reference.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/config_keys.hpp"
#include "lattice/torus.hpp"

namespace mdp::internal {
namespace {

using Kind = Values::Kind;

Json list_of(Json items) { return {{"type", "array"}, {"items", std::move(items)}}; }

Json with(Json schema, const Json& more) {
  schema.update(more);
  return schema;
}

Json schema_of(const Values& values) {
  const Json bounds = {{"minimum", values.lowest}, {"maximum", values.highest}};
  switch (values.kind) {
    case Kind::kWord:
      return {{"enum", values.words}};
    case Kind::kWords:
      return with(list_of({{"enum", values.words}}), {{"uniqueItems", true}});
    case Kind::kNumber: {
      Json number = with({{"type", "number"}}, bounds);
      return values.words.empty() ? number : Json{{"anyOf", {number, {{"enum", values.words}}}}};
    }
    case Kind::kWhole:
      return with({{"type", "integer"}}, bounds);
    case Kind::kSeed:
      return {{"type", "integer"}};
    case Kind::kGroup: {
      Json names = Json::array();
      for (int colours = 1; colours <= values.highest; ++colours) {
        for (const char* family : {"U", "SU"}) names.push_back(fmt::format("{}({})", family, colours));
      }
      return {{"enum", names}};
    }
    case Kind::kExtents:
    case Kind::kEvenExtents:
      return with(
          list_of(
              {{"type", "integer"}, {"minimum", 2}, {"multipleOf", values.kind == Kind::kExtents ? 1 : 2}}),
          {{"minItems", 2}, {"maxItems", kMaxDimensions}});
    case Kind::kAxes:
      return with(list_of({{"type", "integer"}, {"minimum", 0}, {"maximum", kMaxDimensions - 1}}),
                  {{"uniqueItems", true}});
    case Kind::kText:
      return {{"type", "string"}};
  }
  return {};
}

bool has_default(const Key& key) { return key.fallback != kRequired && key.fallback != kNoDefault; }

Json schema_of(const Key& key) {
  Json schema = schema_of(key.values);
  if (key.scan != Scan::kNone)
    schema = {{"anyOf", {schema, with(list_of(schema), {{"minItems", 1}, {"uniqueItems", true}})}}};
  if (key.scan == Scan::kListOrRange) schema["anyOf"].push_back({{"$ref", "#/definitions/range"}});
  schema["description"] = key.meaning;
  if (has_default(key)) schema["default"] = Json::parse(key.fallback);
  return schema;
}

}  // namespace

std::string config_schema() {
  const Key& model_key = point_keys().front();
  Json by_model = Json::array();
  for (const std::string_view model : model_key.values.words) {
    Json then = {{"properties", {{"$schema", {{"type", "string"}}}}}, {"additionalProperties", false}};
    for (const Key* key : all_keys()) {
      if (!key->applies_to(model)) continue;
      then["properties"][std::string(key->name)] = schema_of(*key);
      if (key->fallback == kRequired) then["required"].push_back(key->name);
    }
    by_model.push_back({{"if", {{"properties", {{"model", {{"const", model}}}}}, {"required", {"model"}}}},
                        {"then", std::move(then)}});
  }
  const Json number = {{"type", "number"}};
  const Json range = {{"type", "object"},
                      {"properties", {{"from", number}, {"to", number}, {"step", number}}},
                      {"required", {"from", "to", "step"}},
                      {"additionalProperties", false}};
  const Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                       {"title", "mdpworm config"},
                       {"type", "object"},
                       {"properties", {{"model", schema_of(model_key)}}},
                       {"required", {"model"}},
                       {"allOf", std::move(by_model)},
                       {"definitions", {{"range", range}}}};
  return schema.dump(2) + '\n';
}

std::string table_of_keys() {
  std::string table = "| key | models | meaning | values | default | scan |\n|---|---|---|---|---|---|\n";
  for (const Key* key : all_keys()) {
    std::string models = key->models.empty() ? "all" : fmt::format("{}", fmt::join(key->models, ", "));
    if (!key->only_with.empty()) models += fmt::format(" with {}", key->only_with);
    const std::array<const char*, 3> scans = {"", "list", "list, range"};
    table += fmt::format("| `{}` | {} | {} | {} | {} | {} |\n", key->name, models, key->meaning,
                         key->values.describe(), key->fallback == kNoDefault ? "" : key->fallback,
                         scans[static_cast<std::size_t>(key->scan)]);
  }
  return table;
}

}  // namespace mdp::internal
