#include "io/result_file.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <ctime>
#include <fstream>
#include <nlohmann/json.hpp>
#include <system_error>

#include "gauge/u1_kernels.hpp"
#include "io/atomic_file.hpp"
#include "io/config_value.hpp"
#include "io/point_json.hpp"
#include "mdp/version.hpp"

namespace mdp::internal {
namespace {

const char* command_of(Method method) { return method == Method::kExact ? "exact" : "run"; }

Json provenance(const Study& study, Method method, const Result& result) {
  Json timings = Json::array();
  for (const PointResult& point : result.points) {
    timings.push_back({{"seconds", point.seconds}, {"thermalization_seconds", point.thermalization_seconds}});
  }
  const Json config = Json::parse(study.understood);
  return {{"program", "mdpworm"},
          {"command", command_of(method)},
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

void ResultFile::prepare() const {
  if (directory_.empty()) return;
  try {
    std::filesystem::create_directories(directory_);
    const AtomicFile probe(path());
  } catch (const std::system_error& error) {
    throw InputError("cannot write to the directory " + directory_.string() + ": " + error.code().message());
  }
}

void ResultFile::write(const Result& result) const {
  if (directory_.empty()) return;
  // A point to a line: a scan of any size is written in the memory of one point, and compares well with diff.
  AtomicFile file(path());
  file.write(fmt::format("{{\"format\": {},\n\"points\": [", kResultFormat));
  for (const PointResult& point : result.points) {
    file.write(&point == result.points.data() ? "\n" : ",\n");
    file.write(point_json(point).dump());
  }
  file.write(fmt::format("\n],\n\"provenance\": {}}}\n", provenance(study_, method_, result).dump()));
  file.commit();
}

std::optional<Result> ResultFile::read() const {
  const std::filesystem::path file = path();
  if (std::error_code unreachable; directory_.empty() || !std::filesystem::exists(file, unreachable))
    return std::nullopt;
  const auto unreadable = [&] {
    return InputError(file.string() +
                      " is not a result that this version can read. Choose another directory with -o");
  };
  try {
    const Json json = Json::parse(std::ifstream(file));
    if (json.at("format") != kResultFormat) throw unreadable();
    const Json& provenance = json.at("provenance");
    if (provenance.at("command") != command_of(method_)) {
      throw InputError(fmt::format("{} holds the result of the command {}. Choose another directory with -o",
                                   file.string(), excerpt(provenance.at("command"))));
    }
    refuse_another_config(file, provenance.at("config"), study_);
    Result result{{}, provenance.at("threads"), provenance.at("wall_seconds")};
    for (std::size_t i = 0; i < study_.points.size(); ++i) {
      PointResult& point = result.points.emplace_back(point_from_json(json.at("points").at(i)));
      point.parameters = study_.points[i];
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
