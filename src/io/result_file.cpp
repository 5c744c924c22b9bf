#include "io/result_file.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <ctime>
#include <fstream>
#include <nlohmann/json.hpp>
#include <system_error>

#include "core/instruction_set.hpp"
#include "io/atomic_file.hpp"
#include "io/checksum.hpp"
#include "io/point_json.hpp"
#include "mdp/version.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kResultName = "result.json";

std::string now() { return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr))); }

Json provenance(Method method, const Manifest& run, const Result& result) {
  Json timings = Json::array();
  for (const PointResult& point : result.points) {
    timings.push_back({{"seconds", point.seconds}, {"thermalization_seconds", point.thermalization_seconds}});
  }
  Json starts = Json::array();
  for (const std::string& start : run.starts) starts.push_back(Json::parse(start));
  const Json config = Json::parse(run.study.understood);
  Json json = {{"program", "mdpworm"},        {"command", command_of(method)},
               {"version", version()},        {"commit", commit()},
               {"compiler", __VERSION__},     {"instruction_set", instruction_set()},
               {"finished", now()},           {"config", config},
               {"seed", config.at("seed")},   {"label", run.study.label},
               {"threads", result.threads},   {"wall_seconds", result.wall_seconds},
               {"starts", std::move(starts)}, {"timings", std::move(timings)}};
  for (const std::string& merged : run.merged) {
    json["merged"].push_back(Json::parse(merged));
    json["seeds"].push_back(Json::parse(merged).at("seed"));
  }
  return json;
}

StoredResult parse_result(const std::filesystem::path& file) {
  // A point at a time, because a large scan as one JSON tree would outweigh its run.
  StoredResult stored;
  Result& result = stored.result;
  std::string section;
  const Json json =
      Json::parse(std::ifstream(file), [&](int depth, Json::parse_event_t event, const Json& parsed) {
        if (depth == 1 && event == Json::parse_event_t::key) section = parsed;
        if (section == "format" && event == Json::parse_event_t::value)
          require_known_format(file, parsed, kResultFormat);
        if (section != "points" || depth != 2 || event != Json::parse_event_t::object_end) return true;
        result.points.push_back(point_from_json(parsed));
        return false;
      });
  const Json& provenance = json.at("provenance");
  for (const Method method : {Method::kExact, Method::kMerging}) {
    if (provenance.at("command") == command_of(method)) stored.method = method;
  }
  stored.study = Study::of(Config::parse(provenance.at("config").dump()));
  result.threads = provenance.at("threads");
  result.wall_seconds = provenance.at("wall_seconds");
  result.partial = json.value("partial", false);
  result.fraction = json.value("fraction", 1.0);
  if (result.points.size() != stored.study.points.size())
    throw DamagedFile(file, "its points are not those of its config");
  for (std::size_t i = 0; i < result.points.size(); ++i) {
    PointResult& point = result.points[i];
    point.parameters = stored.study.points[i];
    point.seconds = provenance.at("timings").at(i).at("seconds");
    point.thermalization_seconds = provenance.at("timings").at(i).at("thermalization_seconds");
  }
  return stored;
}

}  // namespace

const char* command_of(Method method) {
  if (method == Method::kMerging) return "merge";
  return method == Method::kExact ? "exact" : "run";
}

std::string describe_start(int threads, int ranks) {
  return Json{{"time", now()},      {"version", version()},
              {"commit", commit()}, {"instruction_set", instruction_set()},
              {"threads", threads}, {"ranks", ranks}}
      .dump();
}

void write_result(const std::filesystem::path& directory, Method method, const Manifest& run,
                  const Result& result) {
  // A point to a line: a scan of any size is written in the memory of one point, and compares well with diff.
  AtomicFile file(directory / kResultName);
  file.write(fmt::format("{{\"format\": {}, \"partial\": {}, \"fraction\": {},\n\"points\": [", kResultFormat,
                         result.partial, result.fraction));
  for (const PointResult& point : result.points) {
    file.write(&point == result.points.data() ? "\n" : ",\n");
    file.write(point_json(point).dump());
  }
  file.write(fmt::format("\n],\n\"provenance\": {}}}\n", provenance(method, run, result).dump()));
  file.commit();
}

std::optional<StoredResult> read_result(const std::filesystem::path& directory) {
  const std::filesystem::path file = directory / kResultName;
  if (std::error_code unreachable; !std::filesystem::exists(file, unreachable)) return std::nullopt;
  const auto unreadable = [&] {
    return InputError(
        file.string() +
        " is not a result that this version can read. Move it away, or choose another directory with -o");
  };
  try {
    return parse_result(file);
  } catch (const Json::exception&) {
    throw unreadable();
  } catch (const std::ios_base::failure&) {
    throw unreadable();
  }
}

}  // namespace mdp::internal
