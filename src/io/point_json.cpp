#include "io/point_json.hpp"

#include <nlohmann/json.hpp>

#include "io/migrations.hpp"
#include "methods/reweighting.hpp"

namespace mdp::internal {
namespace {

Json number_or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json mean_and_error(const Estimate& estimate) {
  return {{"mean", number_or_null(estimate.mean)}, {"error", number_or_null(estimate.error)}};
}

Json loop_json(const char* key, Json kind, const LoopCount& loops) {
  return {{key, std::move(kind)},
          {"count", mean_and_error(loops.count)},
          {"signed", mean_and_error(loops.weighted)},
          {"negative", mean_and_error(loops.negative)}};
}

Json loops_json(const std::map<int, LoopCount>& by_length,
                const std::map<std::vector<int>, LoopCount>& by_winding) {
  Json loops = {{"length", Json::array()}, {"winding", Json::array()}};
  for (const auto& [length, count] : by_length) loops["length"].push_back(loop_json("length", length, count));
  for (const auto& [winding, count] : by_winding)
    loops["winding"].push_back(loop_json("winding", winding, count));
  return loops;
}

Json sectors_json(const std::vector<Sector>& sectors) {
  Json rows = Json::array();
  for (const Sector& sector : sectors) {
    Json row = {{kSectorNumber, rows.size()}};
    for (const auto& [name, figure] : kSectorFigures) row[name] = mean_and_error(sector.*figure);
    rows.push_back(std::move(row));
  }
  return rows;
}

void add_sweeps(const std::map<std::string, std::uint64_t>& sweeps, Json& entries) {
  for (const auto& [name, count] : sweeps) {
    if (entries.contains(name)) entries[name]["sweeps"] = count;
  }
}

std::map<std::string, std::uint64_t> sweeps_from(const Json& entries) {
  std::map<std::string, std::uint64_t> sweeps;
  for (const auto& item : entries.items()) {
    if (item.value().contains("sweeps")) item.value().at("sweeps").get_to(sweeps[item.key()]);
  }
  return sweeps;
}

Estimate estimate_from(const Json& json) {
  const auto field = [&](const char* name) {
    return json.contains(name) && !json[name].is_null() ? std::optional(json[name].get<double>())
                                                        : std::nullopt;
  };
  return {field("mean"), field("error"), field("tau_int"), json.value("is_bound", false)};
}

LoopCount loops_from(const Json& json) {
  return {estimate_from(json.at("count")), estimate_from(json.at("signed")),
          estimate_from(json.at("negative"))};
}

void read_loops(const Json& json, std::map<int, LoopCount>& by_length,
                std::map<std::vector<int>, LoopCount>& by_winding) {
  for (const Json& row : json.at("length")) by_length[row.at("length").get<int>()] = loops_from(row);
  for (const Json& row : json.at("winding"))
    by_winding[row.at("winding").get<std::vector<int>>()] = loops_from(row);
}

Json estimates_json(const std::vector<Estimate>& estimates) {
  Json rows = Json::array();
  for (const Estimate& estimate : estimates) rows.push_back(mean_and_error(estimate));
  return rows;
}

std::vector<Estimate> estimates_from(const Json& rows) {
  std::vector<Estimate> estimates;
  for (const Json& row : rows) estimates.push_back(estimate_from(row));
  return estimates;
}

Json expansion_json(const Expansion& expansion) {
  Json json = {{"way", expansion.way},
               {"largest_small", expansion.largest_small},
               {"fugacities", expansion.fugacities},
               {"observables", Json::object()},
               {"carriers", {{"size", Json::array()}, {"kind", Json::array()}}}};
  for (const auto& [name, own] : expansion.observables) {
    json["observables"][name] = {{"rungs", estimates_json(own.rungs)},
                                 {"orders", estimates_json(own.orders)},
                                 {"truncation", own.truncation},
                                 {"ratio", own.ratio}};
  }
  for (const auto& [size, count] : expansion.carriers_by_size)
    json["carriers"]["size"].push_back(loop_json("size", size, count));
  for (const auto& [kind, count] : expansion.carriers_by_kind)
    json["carriers"]["kind"].push_back(loop_json("kind", kind, count));
  return json;
}

Expansion expansion_from(const Json& json) {
  Expansion expansion{json.at("way"), json.at("largest_small"),
                      json.at("fugacities").get<std::vector<double>>()};
  for (const auto& item : json.at("observables").items()) {
    const Json& own = item.value();
    expansion.observables[item.key()] = {estimates_from(own.at("rungs")), estimates_from(own.at("orders")),
                                         own.at("truncation"), own.at("ratio")};
  }
  for (const Json& row : json.at("carriers").at("size"))
    expansion.carriers_by_size[row.at("size").get<int>()] = loops_from(row);
  for (const Json& row : json.at("carriers").at("kind"))
    expansion.carriers_by_kind[row.at("kind").get<std::string>()] = loops_from(row);
  return expansion;
}

}  // namespace

Json estimate_json(const Estimate& estimate) {
  Json json = mean_and_error(estimate);
  json["tau_int"] = number_or_null(estimate.tau_int);
  if (estimate.is_bound) json["is_bound"] = true;
  return json;
}

Json diagnostics_json(const std::vector<Diagnostic>& diagnostics) {
  Json rows = Json::array();
  for (const auto& [code, doubted, message] : diagnostics)
    rows.push_back({{"code", code}, {"observables", doubted}, {"message", message}});
  return rows;
}

Json point_json(const PointResult& point) {
  Json observables = Json::object();
  for (const auto& [name, estimate] : point.observables) observables[name] = estimate_json(estimate);
  Json loops = loops_json(point.loops_by_length, point.loops_by_winding);
  for (const FlavourLoops& own : point.loops_by_flavour)
    loops["flavours"].push_back(loops_json(own.by_length, own.by_winding));
  for (const auto& [highest, count] : point.irreps)
    loops["irreps"].push_back(loop_json("irrep", highest, count));
  Json moves = Json::object();
  for (const auto& [name, move] : point.moves) {
    const double acceptance = static_cast<double>(move.accepted) / static_cast<double>(move.attempts);
    moves[name] = {{"attempts", move.attempts},
                   {"accepted", move.accepted},
                   {"acceptance", move.attempts > 0 ? Json(acceptance) : Json()}};
  }
  add_sweeps(point.sweeps_of_observables, observables);
  add_sweeps(point.sweeps_of_moves, moves);
  Json json = {{"parameters", parameters_json(point.parameters)},
               {"observables", std::move(observables)},
               {"loops", std::move(loops)},
               {"moves", std::move(moves)},
               {"sweeps", point.sweeps},
               {"thermalization_sweeps", point.thermalization_sweeps},
               {"partial", point.partial},
               {"warnings", point.warnings},
               {"diagnostics", diagnostics_json(point.diagnostics)}};
  if (point.inherited_sweeps > 0) json["inherited_sweeps"] = point.inherited_sweeps;
  if (point.expansion) json["expansion"] = expansion_json(*point.expansion);
  if (point.round_trips) {
    json["round_trips"] = *point.round_trips;
    json["canonical"] = sectors_json(point.sectors);
  }
  return json;
}

PointResult point_from_json(const Json& json) {
  PointResult point;
  for (const auto& item : json.at("observables").items())
    point.observables[item.key()] = estimate_from(item.value());
  read_loops(json.at("loops"), point.loops_by_length, point.loops_by_winding);
  for (const Json& loops : json.at("loops").value("flavours", Json::array())) {
    FlavourLoops& own = point.loops_by_flavour.emplace_back();
    read_loops(loops, own.by_length, own.by_winding);
  }
  for (const Json& row : json.at("loops").value("irreps", Json::array()))
    point.irreps[row.at("irrep").get<std::vector<int>>()] = loops_from(row);
  if (json.contains("expansion")) point.expansion = expansion_from(json["expansion"]);
  if (json.contains("round_trips")) point.round_trips = json["round_trips"].get<std::uint64_t>();
  for (const Json& row : json.value("canonical", Json::array())) {
    Sector& sector = point.sectors.emplace_back();
    for (const auto& [name, figure] : kSectorFigures) sector.*figure = estimate_from(row.at(name));
  }
  for (const auto& item : json.at("moves").items()) {
    point.moves[item.key()] = {item.value().at("attempts"), item.value().at("accepted")};
  }
  json.at("sweeps").get_to(point.sweeps);
  json.at("thermalization_sweeps").get_to(point.thermalization_sweeps);
  point.inherited_sweeps = json.value("inherited_sweeps", std::uint64_t{0});
  point.partial = json.value("partial", false);
  point.sweeps_of_observables = sweeps_from(json.at("observables"));
  point.sweeps_of_moves = sweeps_from(json.at("moves"));
  json.at("warnings").get_to(point.warnings);
  for (const Json& row : json.value("diagnostics", Json::array()))
    point.diagnostics.push_back({row.at("code"), row.at("observables"), row.at("message")});
  if (!json.contains("diagnostics")) diagnose_from_warnings(point);
  return point;
}

}  // namespace mdp::internal
