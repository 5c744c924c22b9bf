#include "io/result_file.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <ctime>
#include <fstream>
#include <nlohmann/json.hpp>

#include "gauge/u1_kernels.hpp"
#include "io/atomic_file.hpp"
#include "io/config_value.hpp"
#include "io/point_json.hpp"
#include "mdp/version.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kName = "result.json";

Json provenance(const Study& study, const Result& result) {
  Json timings = Json::array();
  for (const PointResult& point : result.points) {
    timings.push_back({{"seconds", point.seconds}, {"thermalization_seconds", point.thermalization_seconds}});
  }
  const Json config = Json::parse(study.understood);
  return {{"program", "mdpworm"},
          {"version", version()},
          {"commit", commit()},
          {"compiler", __VERSION__},
          {"instruction_set", u1::instruction_set()},
          {"finished", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)))},
          {"config", config},
          {"seed", config.at("seed")},
          {"label", study.label},
          {"threads", result.threads},
          {"wall_seconds", result.wall_seconds},
          {"timings", std::move(timings)}};
}

void refuse_another_config(const std::filesystem::path& file, Json stored, const Study& study) {
  Json wanted = Json::parse(study.understood);
  if (study.seed_was_drawn) wanted["seed"] = stored.at("seed");
  for (const Json* config : {&wanted, &stored}) {
    for (const auto& item : config->items()) {
      const Json there = stored.value(item.key(), Json());
      const Json here = wanted.value(item.key(), Json());
      // The order of a range's keys is no difference.
      if (nlohmann::json(there) == nlohmann::json(here)) continue;
      const auto shown = [](const Json& value) { return value.is_null() ? "not set" : excerpt(value); };
      throw InputError(
          fmt::format("{} holds the result of another config: \"{}\" is {} there and {} here. Choose another "
                      "directory with -o",
                      file.string(), item.key(), shown(there), shown(here)));
    }
  }
}

}  // namespace

void write_result(const std::filesystem::path& directory, const Study& study, const Result& result) {
  // A point to a line: a scan of any size is written in the memory of one point, and compares well with diff.
  AtomicFile file(directory / kName);
  file.write(fmt::format("{{\"format\": {},\n\"points\": [", kResultFormat));
  for (const PointResult& point : result.points) {
    file.write(&point == result.points.data() ? "\n" : ",\n");
    file.write(point_json(point).dump());
  }
  file.write(fmt::format("\n],\n\"provenance\": {}}}\n", provenance(study, result).dump()));
  file.commit();
}

std::optional<Result> read_result(const std::filesystem::path& directory, const Study& study) {
  const std::filesystem::path file = directory / kName;
  if (std::error_code unreachable; !std::filesystem::exists(file, unreachable)) return std::nullopt;
  const auto unreadable = [&] {
    return InputError(file.string() +
                      " is not a result that this version can read. Choose another directory with -o");
  };
  try {
    const Json json = Json::parse(std::ifstream(file));
    if (json.at("format") != kResultFormat) throw unreadable();
    const Json& provenance = json.at("provenance");
    refuse_another_config(file, provenance.at("config"), study);
    Result result{{}, provenance.at("threads"), provenance.at("wall_seconds")};
    for (std::size_t i = 0; i < study.points.size(); ++i) {
      PointResult& point = result.points.emplace_back(point_from_json(json.at("points").at(i)));
      point.parameters = study.points[i];
      point.seconds = provenance.at("timings").at(i).at("seconds");
      point.thermalization_seconds = provenance.at("timings").at(i).at("thermalization_seconds");
    }
    return result;
  } catch (const Json::exception&) {
    throw unreadable();
  } catch (const std::ios_base::failure&) {
    throw unreadable();
  }
}

}  // namespace mdp::internal
