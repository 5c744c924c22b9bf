#include "io/config_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "gauge/wilson_loops.hpp"
#include "lattice/torus.hpp"
#include "matter/covering.hpp"

namespace mdp::internal {
namespace {

constexpr std::string_view kStrong = "strong-coupling";
constexpr std::string_view kQed = "qed";
constexpr std::string_view kGauge = "gauge";
constexpr std::int64_t kMostSweeps = 1'000'000'000'000'000;

Json group_json(const Group& group) {
  return fmt::format("{}U({})", group.special ? "S" : "", group.colours);
}

void read_group(const ConfigValue& value, Parameters& point) {
  const bool is_gauge = point.model == kGauge;
  const int most = is_gauge ? kMaxGaugeColours : kMaxColours;
  for (int colours = 1; colours <= most; ++colours) {
    for (const bool special : {false, true}) {
      point.group = {colours, special};
      if (value.json() != group_json(point.group)) continue;
      if (is_gauge && special && colours == 1)
        value.refuse(R"x(a group with more than one element, such as "U(1)")x");
      return;
    }
  }
  value.refuse(fmt::format(R"x("U(N)" or "SU(N)" with N from 1 to {}, such as "SU(3)")x", most));
}

void read_lattice(const ConfigValue& value, Parameters& point) {
  const Json& extents = value.json();
  if (!extents.is_array() || extents.size() < 2 || extents.size() > kMaxDimensions) {
    value.refuse("a list of 2 to 4 extents with time last, such as [8, 8, 8, 4]");
  }
  const bool has_fermions = point.model != kGauge;
  point.lattice.clear();
  std::size_t volume = 1;
  for (const Json& extent : extents) {
    if (!value.part(extent).is_whole(2, kMaxVolume) || (has_fermions && extent.get<int>() % 2 != 0)) {
      value.refuse(has_fermions ? "even extents of 2 or more, which staggered fermions need"
                                : "extents of 2 or more");
    }
    point.lattice.push_back(extent.get<int>());
    volume *= point.lattice.back();
    if (volume > kMaxVolume) value.refuse(fmt::format("at most {} sites", kMaxVolume));
  }
  if (has_fermions) point.antiperiodic = {static_cast<int>(extents.size()) - 1};
}

void read_antiperiodic(const ConfigValue& value, Parameters& point) {
  const int last = static_cast<int>(point.lattice.size()) - 1;
  const std::string expected =
      fmt::format("a list of different axes from 0 to {0}, such as [{0}] or []", last);
  if (!value.json().is_array()) value.refuse(expected);
  auto& axes = point.antiperiodic;
  axes.clear();
  for (const Json& axis : value.json()) {
    if (!value.part(axis).is_whole(0, last) || std::count(axes.begin(), axes.end(), axis.get<int>()) > 0) {
      value.refuse(expected);
    }
    axes.push_back(axis.get<int>());
  }
  std::sort(axes.begin(), axes.end());
}

void read_balance(const ConfigValue& value, Parameters& point) {
  point.balance.reset();
  if (value.json() != "auto") point.balance = value.number(1e-3, 1e3, R"(, or "auto")");
}

void read_seed(const ConfigValue& value, Study& study) {
  constexpr std::int64_t kExactInDouble = std::int64_t{1} << 53;
  if (!value.json().is_number_integer() && !value.is_whole(-kExactInDouble, kExactInDouble)) {
    value.refuse("a whole number that fits in 64 bits");
  }
  const Json& seed = value.json();
  study.seed = seed.is_number_unsigned() ? seed.get<std::uint64_t>()
                                         : static_cast<std::uint64_t>(seed.get<std::int64_t>());
}

using Value = const ConfigValue&;
using Point = const Parameters&;

}  // namespace

bool Key::applies_to(std::string_view model) const {
  return models.empty() || std::find(models.begin(), models.end(), model) != models.end();
}

const std::vector<PointKey>& point_keys() {
  static const std::vector<PointKey> keys = {
      {{"model", {}, kRequired, R"("strong-coupling", "qed" or "gauge")"},
       Scan::kNone,
       [](Value value, Parameters& point) {
         point.model = value.choice({kStrong, kQed, kGauge});
       },
       [](Point point) -> Json { return point.model; }},
      {{"group", {kStrong, kGauge}, kRequired, R"x("SU(3)")x"},
       Scan::kList,
       read_group,
       [](Point point) { return group_json(point.group); }},
      {{"representation", {kQed}, R"("zero-link")", ""},
       Scan::kList,
       [](Value value, Parameters& point) {
         point.representation = value.choice({"zero-link", "flux"});
       },
       [](Point point) -> Json { return point.representation; }},
      {{"representation", {kGauge}, R"("four-link")", ""},
       Scan::kList,
       [](Value value, Parameters& point) {
         point.representation = value.choice({"four-link", "two-link", "one-link", "zero-link"});
       },
       [](Point point) -> Json { return point.representation; }},
      {{"overrelaxation", {kGauge}, "2", "", "four-link"},
       Scan::kList,
       [](Value value, Parameters& point) { point.overrelaxation = static_cast<int>(value.whole(0, 100)); },
       [](Point point) -> Json { return point.overrelaxation; }},
      {{"wilson_size", {kGauge}, "2", ""},
       Scan::kNone,
       [](Value value, Parameters& point) {
         point.wilson_size = static_cast<int>(value.whole(1, kLargestWilsonLoop));
       },
       [](Point point) -> Json { return point.wilson_size; },
       Effect::kOnMeasurements},
      {{"lattice", {}, kRequired, "[4, 4]"},
       Scan::kListOfLists,
       read_lattice,
       [](Point point) -> Json { return point.lattice; }},
      {{"antiperiodic", {kStrong, kQed}, kNoDefault, ""},
       Scan::kNone,
       read_antiperiodic,
       [](Point point) -> Json { return point.antiperiodic; }},
      {{"balance", {kQed}, R"("auto")", "", "zero-link"},
       Scan::kListOrRange,
       read_balance,
       [](Point point) { return point.balance ? Json(*point.balance) : Json("auto"); }},
      {{"gamma", {kStrong}, "1", ""},
       Scan::kListOrRange,
       [](Value value, Parameters& point) { point.gamma = value.number(1e-3, 1e3); },
       [](Point point) -> Json { return point.gamma; }},
      {{"beta", {kQed, kGauge}, kRequired, "0.5"},
       Scan::kListOrRange,
       [](Value value, Parameters& point) {
         // Beyond this, rounding shows in the effective links of U(4).
         const bool needs_integral =
             point.model == kGauge && point.representation == "zero-link" && point.group.colours > 1;
         point.beta = value.number(0, needs_integral ? 1e4 : 1e6);
       },
       [](Point point) -> Json { return point.beta; }},
      {{"mass", {kStrong, kQed}, kRequired, "0.1"},
       Scan::kListOrRange,
       [](Value value, Parameters& point) { point.mass = value.number(0, 1e30); },
       [](Point point) -> Json { return point.mass; }},
      {{"mu", {kStrong}, "0", ""},
       Scan::kListOrRange,
       [](Value value, Parameters& point) { point.mu = value.number(-1e6, 1e6); },
       [](Point point) -> Json { return point.mu; }},
  };
  return keys;
}

const std::vector<RunKey>& run_keys() {
  static const std::vector<RunKey> keys = {
      {{"flavours", {kQed}, "1", ""}, [](Value value, Study&) { value.require(1); }},
      {{"sign_method", {kQed}, R"("direct")", ""},
       [](Value value, Study& study) {
         study.integrates_sign = value.choice({"direct", "integration"}) == "integration";
       }},
      {{"sampling", {kStrong}, R"("direct")", ""}, [](Value value, Study&) { value.require("direct"); }},
      {{"start", {kStrong}, R"("empty")", ""}, [](Value value, Study&) { value.require("empty"); }},
      {{"sweeps", {}, kNoDefault, ""},
       [](Value value, Study& study) { study.sweeps = value.whole(1, kMostSweeps); }},
      {{"seconds", {}, kNoDefault, ""},
       [](Value value, Study& study) { study.seconds = value.number(1e-6, 1e9); }},
      {{"thermalization", {}, kNoDefault, ""},
       [](Value value, Study& study) { study.thermalization = value.whole(0, kMostSweeps); }},
      {{"chains", {}, "4", ""},
       [](Value value, Study& study) { study.chains = static_cast<int>(value.whole(1, 4096)); }},
      {{"seed", {}, kNoDefault, ""}, read_seed},
      {{"configurations", {kStrong, kQed}, "0", ""},
       [](Value value, Study& study) { study.configurations = value.whole(0, 1'000'000'000); }},
      {{"label", {}, kNoDefault, ""}, [](Value value, Study& study) { study.label = value.text(); }},
  };
  return keys;
}

Json parameters_json(const Parameters& point) {
  Json json;
  for (const PointKey& key : point_keys()) {
    if (key.applies_to(point)) json[std::string(key.name)] = key.write(point);
  }
  return json;
}

std::string stream_name(const Parameters& point) {
  Json json = parameters_json(point);
  for (const PointKey& key : point_keys()) {
    if (!key.applies_to(point)) continue;
    if (key.effect == Effect::kOnMeasurements ||
        key.write(point) == Json::parse(key.fallback, nullptr, false)) {
      json.erase(std::string(key.name));
    }
  }
  return json.dump();
}

}  // namespace mdp::internal
