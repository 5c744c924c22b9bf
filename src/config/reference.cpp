#include "config/reference.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "config/keys.hpp"
#include "core/torus.hpp"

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
    case Kind::kNumber:
    case Kind::kWhole: {
      Json number = with({{"type", values.kind == Kind::kWhole ? "integer" : "number"}}, bounds);
      return values.words.empty() ? number : Json{{"anyOf", {number, {{"enum", values.words}}}}};
    }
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
    case Kind::kSpace:
      return with(schema_of(Values{Kind::kEvenExtents}), {{"minItems", 1}, {"maxItems", kMaxDimensions - 1}});
    case Kind::kAxes:
      return with(list_of({{"type", "integer"}, {"minimum", 0}, {"maximum", kMaxDimensions - 1}}),
                  {{"uniqueItems", true}});
    case Kind::kText:
      return {{"type", "string"}};
    case Kind::kTime:
      return with({{"type", Json::array({"number", "string"})}}, bounds);
    case Kind::kErrors:
      return {{"type", "object"},
              {"minProperties", 1},
              {"additionalProperties", with({{"type", "number"}}, bounds)}};
    case Kind::kPoints:
      return with(list_of({{"type", "object"}, {"additionalProperties", false}}), {{"minItems", 1}});
  }
  return {};
}

Json schema_of(const Key& key) {
  Json schema = schema_of(key.values);
  if (key.scan != Scan::kNone)
    schema = {{"anyOf", {schema, with(list_of(schema), {{"minItems", 1}, {"uniqueItems", true}})}}};
  if (key.scan == Scan::kListOrRange) schema["anyOf"].push_back({{"$ref", "#/definitions/range"}});
  schema["description"] = key.meaning;
  if (key.has_default()) schema["default"] = Json::parse(key.fallback);
  return schema;
}

constexpr const char* kTableHead = "| key | meaning | values | default | scan |\n|---|---|---|---|---|\n";

std::string table_row(const Key& key, std::string_view condition = {}) {
  const std::array<const char*, 3> scans = {"", "list", "list, range"};
  return fmt::format("| `{}` | {}{} | {} | {} | {} |\n", key.name, key.meaning,
                     condition.empty() ? "" : fmt::format(" Only with {}.", condition), key.values.describe(),
                     key.fallback == kNoDefault ? "" : key.fallback,
                     scans[static_cast<std::size_t>(key.scan)]);
}

}  // namespace

std::string config_schema() {
  Json by_model = Json::array();
  for (const Model& model : all_models()) {
    Json then = {{"properties", {{"$schema", {{"type", "string"}}}}}, {"additionalProperties", false}};
    Json required = Json::array();
    for (const Key& key : all_keys(model)) {
      then["properties"][std::string(key.name)] = schema_of(key);
      if (key.fallback == kRequired) required.push_back(key.name);
    }
    for (const Key& key : std::span(model.keys).subspan(1))
      then["properties"][kPoints]["items"]["properties"][std::string(key.name)] = schema_of(key);
    then["anyOf"] = {{{"required", required}}, {{"required", Json::array({kPoints})}}};
    by_model.push_back(
        {{"if", {{"properties", {{"model", {{"const", model.name}}}}}, {"required", {"model"}}}},
         {"then", std::move(then)}});
  }
  const Json number = {{"type", "number"}};
  const auto range_with = [&](const char* spacing, const Json& more) {
    return Json{{"type", "object"},
                {"properties", with({{"from", number}, {"to", number}}, more)},
                {"required", {"from", "to", spacing}},
                {"additionalProperties", false}};
  };
  const Json range = {{"anyOf",
                       {range_with("step", {{"step", number}}),
                        range_with("count", {{"count", {{"type", "integer"}, {"minimum", 1}}},
                                             {"log", {{"type", "boolean"}}}})}}};
  const Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                       {"title", "mdpworm config"},
                       {"type", "object"},
                       {"properties", {{"model", schema_of(model_key())}}},
                       {"required", {"model"}},
                       {"allOf", std::move(by_model)},
                       {"definitions", {{"range", range}}}};
  return schema.dump(2) + '\n';
}

std::string table_of_keys() {
  std::string tables = std::string("### Every model\n\n") + kTableHead + table_row(model_key());
  for (const Key& key : general_keys()) tables += table_row(key);
  for (const Model& model : all_models()) {
    tables += fmt::format("\n### {}\n\nThis is {}.\n\n{}", model.name, model.summary, kTableHead);
    for (const PointKey& key : std::span(model.keys).subspan(1)) tables += table_row(key, key.condition);
    for (const Key& key : run_keys(model)) {
      const auto is_it = [&](const Key& general) { return general.name == key.name; };
      if (std::none_of(general_keys().begin(), general_keys().end(), is_it)) tables += table_row(key);
    }
  }
  return tables;
}

}  // namespace mdp::internal
