#include "io/manifest.hpp"

#include <fmt/format.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "config/difference.hpp"
#include "io/atomic_file.hpp"
#include "io/checkpoint_file.hpp"
#include "io/checksum.hpp"

namespace mdp::internal {
namespace {

constexpr const char* kName = "run.json";

std::uint32_t crc_of(const Json& json) {
  Checksum sum;
  sum.add(json.dump());
  return sum.crc;
}

/// Deals `count` among the chains from `first` on.
void deal(std::uint64_t count, std::size_t first, std::vector<std::uint64_t>& shares) {
  const std::size_t takers = shares.size() - first;
  for (std::size_t i = 0; i < takers; ++i) shares[first + i] += (count + takers - 1 - i) / takers;
}

}  // namespace

Manifest Manifest::of(const Study& study) {
  Manifest manifest{study, std::vector<std::uint64_t>(study.chains), {}};
  deal(study.configurations, 0, manifest.configurations);
  return manifest;
}

std::vector<std::uint64_t> Manifest::seeds() const {
  if (merged.empty()) return {study.seed};
  std::vector<std::uint64_t> all;
  all.reserve(merged.size());
  for (const std::string& config : merged) all.push_back(Study::of(Config::parse(config)).seed);
  return all;
}

Goal Manifest::goal_of(const std::string& group) const {
  const auto found = goals.find(group);
  Goal goal = found == goals.end() ? Goal::first(study) : found->second;
  // The run may have been cut short since.
  for (std::uint64_t* sweeps : {&goal.sweeps, &goal.expected})
    *sweeps = std::min(*sweeps, study.sweeps.value_or(*sweeps));
  return goal;
}

Manifest Manifest::restarted() const {
  Manifest next = of(with_plain_thermalization(study));
  next.starts = starts;
  next.first_start = starts.size() + 1;
  return next;
}

std::string Manifest::text() const {
  Json json = {{"format", kCheckpointFormat},
               {"config", Json::parse(study.understood)},
               {"configurations", configurations},
               {"starts", Json::array()}};
  for (const std::string& start : starts) json["starts"].push_back(Json::parse(start));
  if (first_start > 0) json["first_start"] = first_start;
  for (const std::string& config : merged) json["merged"].push_back(Json::parse(config));
  for (const auto& [group, goal] : goals) {
    json["goals"].push_back({{"group", group},
                             {"sweeps", goal.sweeps},
                             {"expected", goal.expected},
                             {"may_be_last", goal.may_be_last},
                             {"look", goal.look},
                             {"errors", goal.errors}});
  }
  json["crc32"] = crc_of(json);
  return json.dump() + '\n';
}

Manifest Manifest::parse(const std::string& text) {
  const Json json = Json::parse(text);
  Manifest manifest{Study::of(Config::parse(json.at("config").dump())), json.at("configurations"), {}};
  for (const Json& start : json.at("starts")) manifest.starts.push_back(start.dump());
  manifest.first_start = json.value("first_start", std::size_t{0});
  for (const Json& config : json.value("merged", Json::array())) manifest.merged.push_back(config.dump());
  for (const Json& goal : json.value("goals", Json::array())) {
    manifest.goals[goal.at("group")] = {goal.at("sweeps"), goal.at("expected"), goal.at("may_be_last"),
                                        goal.at("look"), goal.at("errors")};
  }
  return manifest;
}

std::optional<Manifest> Manifest::read(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kName;
  if (std::error_code unreachable; !std::filesystem::exists(file, unreachable)) return std::nullopt;
  std::string text;
  read_pieces(file, 0, std::numeric_limits<std::uint64_t>::max(),
              [&](std::string_view piece) { text += piece; });
  try {
    Json json = Json::parse(text);
    require_known_format(file, json.at("format"), kCheckpointFormat);
    const Json crc = json.at("crc32");
    json.erase("crc32");
    if (crc != crc_of(json)) throw DamagedFile(file, "its checksum does not match");
    return parse(text);
  } catch (const Json::exception&) {
    throw DamagedFile(file, "it is not the JSON that was written");
  }
}

void Manifest::write(const std::filesystem::path& folder) const {
  AtomicFile file(folder / kName);
  file.write(text());
  file.commit();
}

Manifest Manifest::extended_to(const Study& wanted, const std::filesystem::path& directory,
                               bool has_finished) const {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(
        fmt::format("{} holds a run that this config cannot continue: {}. A run may grow in its length, "
                    "thermalization, chains, points and configurations, and be cut short until it has "
                    "finished; choose another directory with -o",
                    directory.string(), cause));
  };
  Manifest next = *this;
  next.study = continuing_from(study, wanted);
  if (const std::optional<std::string> conflict = conflict_between(study, next.study, has_finished))
    refuse(*conflict);

  // New configurations come from new sweeps, so that those already written stay as they are.
  next.configurations.resize(wanted.chains);
  const std::uint64_t more = wanted.configurations - study.configurations;
  const bool is_longer = wanted.sweeps > study.sweeps || wanted.seconds > study.seconds;
  const std::size_t first = is_longer ? 0 : study.chains;
  const std::uint64_t new_sweeps = wanted.sweeps.value_or(more) - (is_longer ? study.sweeps.value_or(0) : 0);
  if (static_cast<double>(more) >
      static_cast<double>(new_sweeps) * static_cast<double>(wanted.chains - first)) {
    refuse(fmt::format(R"("configurations" is {} there and {} here, but each new one needs a new sweep)",
                       study.configurations, wanted.configurations));
  }
  deal(more, first, next.configurations);
  return next;
}

}  // namespace mdp::internal
