#include "io/config_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "gauge/wilson_loops.hpp"
#include "lattice/torus.hpp"
#include "matter/covering.hpp"

namespace mdp::internal {
namespace {

using Kind = Values::Kind;

constexpr std::string_view kStrong = "strong-coupling";
constexpr std::string_view kQed = "qed";
constexpr std::string_view kGauge = "gauge";
constexpr double kMostSweeps = 1e15;

Values words(std::vector<std::string_view> choices) { return {Kind::kWord, 0, 0, std::move(choices)}; }

template <auto Member>
void read(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.*Member);
}

template <auto Member>
Json write(const Parameters& point) {
  return point.*Member;
}

template <auto Member, class Type = std::uint64_t>
void set(const ConfigValue& value, Study& study) {
  study.*Member = value.json().get<Type>();
}

Json write_group(const Parameters& point) {
  return fmt::format("{}U({})", point.group.special ? "S" : "", point.group.colours);
}

void read_group(const ConfigValue& value, Parameters& point) {
  const auto name = value.json().get<std::string>();
  point.group = {std::stoi(name.substr(name.find('(') + 1)), name.starts_with('S')};
  if (point.model == kGauge && name == "SU(1)")
    value.refuse(R"x(a group with more than one element, such as "U(1)")x");
}

void read_lattice(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.lattice);
  std::size_t volume = 1;
  for (const int extent : point.lattice) {
    volume *= extent;
    if (volume > kMaxVolume) value.refuse(fmt::format("at most {} sites", kMaxVolume));
  }
  if (point.model != kGauge) point.antiperiodic = {static_cast<int>(point.lattice.size()) - 1};
}

void read_antiperiodic(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.antiperiodic);
  const int last = static_cast<int>(point.lattice.size()) - 1;
  if (!point.antiperiodic.empty() && point.antiperiodic.back() > last)
    value.refuse(fmt::format("axes from 0 to {}", last));
}

void read_balance(const ConfigValue& value, Parameters& point) {
  point.balance = value.json() == "auto" ? std::nullopt : std::optional(value.json().get<double>());
}

Json write_balance(const Parameters& point) { return point.balance ? Json(*point.balance) : Json("auto"); }

void read_beta(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.beta);
  if (point.model == kGauge && point.representation == "zero-link" && point.group.colours > 1 &&
      point.beta > 1e4) {
    value.refuse("at most 10000 in the zero-link form, beyond which rounding shows in its effective links");
  }
}

void read_flavours(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.flavours);
  if (point.flavours > 1 && point.representation == "zero-link") {
    value.refuse(
        R"(1 in "zero-link", whose weights no longer factorise over loops when two can share a link; set "representation": "flux")");
  }
}

template <auto Member>
void read_with_baryons(const ConfigValue& value, Parameters& point) {
  value.json().get_to(point.*Member);
  if (!point.group.special && point.*Member != Parameters().*Member) {
    value.refuse(fmt::format(R"("{}" for U(N), which has no baryons)", Parameters().*Member));
  }
}

void read_seed(const ConfigValue& value, Study& study) {
  const Json& seed = value.json();
  study.seed = seed.is_number_unsigned() ? seed.get<std::uint64_t>()
                                         : static_cast<std::uint64_t>(seed.get<std::int64_t>());
}

void read_bins(const ConfigValue& value, Study& study) {
  value.json().get_to(study.bins);
  if (study.bins % 2 != 0) value.refuse("an even number");
}

}  // namespace

bool Key::applies_to(std::string_view model) const {
  return models.empty() || std::find(models.begin(), models.end(), model) != models.end();
}

// clang-format off
const std::vector<PointKey>& point_keys() {
  using P = Parameters;
  static const std::vector<PointKey> keys = {
      {{"model", {}, words({kStrong, kQed, kGauge}), kRequired, Scan::kNone,
        "Fermions at beta = 0, compact QED, or pure gauge theory."},
       read<&P::model>, write<&P::model>},
      {{"group", {kStrong}, {Kind::kGroup, 1, kMaxColours}, kRequired, Scan::kList,
        "The gauge group."},
       read_group, write_group},
      {{"group", {kGauge}, {Kind::kGroup, 1, kMaxGaugeColours}, kRequired, Scan::kList,
        "The gauge group; not SU(1)."},
       read_group, write_group},
      {{"representation", {kQed}, words({"zero-link", "flux"}), R"("zero-link")", Scan::kList,
        "The paper's link-free form, or fluxes, whose sign is far milder."},
       read<&P::representation>, write<&P::representation>},
      {{"representation", {kGauge}, words({"four-link", "two-link", "one-link", "zero-link"}), R"("four-link")",
        Scan::kList, "How many links a term of the action couples."},
       read<&P::representation>, write<&P::representation>},
      {{"flavours", {kQed}, {Kind::kWhole, 1, 2}, "1", Scan::kNone,
        "Staggered fermions of equal mass and charge; two need flux."},
       read_flavours, write<&P::flavours>},
      {{"sampling", {kStrong}, words({"direct", "multicanonical"}), R"("direct")", Scan::kList,
        "Multicanonical chains cross the nuclear transition, and serve every mu."},
       read_with_baryons<&P::sampling>, write<&P::sampling>},
      {{"start", {kStrong}, words({"empty", "full", "mixed"}), R"("empty")", Scan::kList,
        "No baryons, a baryon on every site, or each in turn for a point's chains."},
       read_with_baryons<&P::start>, write<&P::start>},
      {{"measure", {kStrong}, {Kind::kWords, 0, 0, {"correlator", "helicity", "hops"}}, "[]", Scan::kNone,
        "Observables that take time."},
       read<&P::measure>, write<&P::measure>, Effect::kOnMeasurements},
      {{"overrelaxation", {kGauge}, {Kind::kWhole, 0, 100}, "2", Scan::kList,
        "Passes of overrelaxation before each heatbath.", "four-link"},
       read<&P::overrelaxation>, write<&P::overrelaxation>},
      {{"wilson_size", {kGauge}, {Kind::kWhole, 1, kLargestWilsonLoop}, "2", Scan::kNone,
        "The longest side of the Wilson loops."},
       read<&P::wilson_size>, write<&P::wilson_size>, Effect::kOnMeasurements},
      {{"lattice", {kStrong, kQed}, {Kind::kEvenExtents}, kRequired, Scan::kList,
        "The torus. Staggered fermions need even extents."},
       read_lattice, write<&P::lattice>},
      {{"lattice", {kGauge}, {Kind::kExtents}, kRequired, Scan::kList,
        "The torus."},
       read_lattice, write<&P::lattice>},
      {{"antiperiodic", {kStrong, kQed}, {Kind::kAxes}, kNoDefault, Scan::kNone,
        "Where fermions are antiperiodic; by default, in time."},
       read_antiperiodic, write<&P::antiperiodic>},
      {{"balance", {kQed}, {Kind::kNumber, 1e-3, 1e3, {"auto"}}, R"("auto")", Scan::kListOrRange,
        "Changes the sign, not the physics. The paper's is 1, and auto is beta^(1/4).", "zero-link"},
       read_balance, write_balance},
      {{"gamma", {kStrong}, {Kind::kNumber, 1e-3, 1e3}, "1", Scan::kListOrRange,
        "The anisotropy."},
       read<&P::gamma>, write<&P::gamma>},
      {{"beta", {kQed, kGauge}, {Kind::kNumber, 0, 1e6}, kRequired, Scan::kListOrRange,
        "The gauge coupling; at most 10000 for zero-link gauge theory with N > 1."},
       read_beta, write<&P::beta>},
      {{"mass", {kStrong, kQed}, {Kind::kNumber, 0, 1e30}, kRequired, Scan::kListOrRange,
        "The fermion's mass m."},
       read<&P::mass>, write<&P::mass>},
      {{"mu", {kStrong}, {Kind::kNumber, -1e6, 1e6}, "0", Scan::kListOrRange,
        "The quark's chemical potential."},
       read<&P::mu>, write<&P::mu>},
      {{"mu", {kQed}, {Kind::kNumber, -1e6, 1e6}, "0", Scan::kListOrRange,
        "The flavours have the chemical potentials +mu and -mu. One flavour does not depend on it.", "two flavours"},
       read<&P::mu>, write<&P::mu>},
  };
  return keys;
}

const std::vector<RunKey>& run_keys() {
  static const std::vector<RunKey> keys = {
      {{"sign_method", {kQed}, words({"direct", "integration"}), R"("direct")", Scan::kNone,
        "Integration over the mass finds a zero-link sign however small it is."},
       [](const ConfigValue& value, Study& study) { study.integrates_sign = value.json() == "integration"; }},
      {{"sweeps", {}, {Kind::kWhole, 1, kMostSweeps}, kNoDefault, Scan::kNone,
        "Measured sweeps of each chain. Give this or seconds."},
       set<&Study::sweeps>},
      {{"seconds", {}, {Kind::kNumber, 1e-6, 1e9}, kNoDefault, Scan::kNone,
        "Wall-clock time for measuring each point. Give this or sweeps."},
       set<&Study::seconds, double>},
      {{"thermalization", {}, {Kind::kWhole, 0, kMostSweeps}, kNoDefault, Scan::kNone,
        "Sweeps of each chain before measuring; by default a tenth of the run, or the model's least."},
       set<&Study::thermalization>},
      {{"chains", {}, {Kind::kWhole, 1, 4096}, "4", Scan::kNone,
        "Independent chains for each point."},
       set<&Study::chains, int>},
      {{"seed", {}, {Kind::kSeed}, kNoDefault, Scan::kNone,
        "Drawn, and recorded, when absent."},
       read_seed},
      {{"bins", {}, {Kind::kWhole, 256, 1e7}, "256", Scan::kNone,
        "The most bins in a chain's time series; even. With more bins than sweeps, each sweep is kept."},
       read_bins},
      {{"configurations", {kStrong, kQed}, {Kind::kWhole, 0, 1e9}, "0", Scan::kNone,
        "How many to write for each point, evenly spaced and shared among the chains."},
       set<&Study::configurations>},
      {{"label", {}, {Kind::kText}, kNoDefault, Scan::kNone,
        "Carried into results and reports."},
       set<&Study::label, std::string>},
  };
  return keys;
}
// clang-format on

std::vector<const Key*> all_keys() {
  std::vector<const Key*> keys;
  for (const Key& key : point_keys()) keys.push_back(&key);
  for (const Key& key : run_keys()) keys.push_back(&key);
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
  Json json;
  for (const PointKey& key : point_keys()) {
    if (!key.applies_to(point) || key.effect == Effect::kOnMeasurements) continue;
    Json value = key.write(point);
    const bool has_default = key.fallback != kRequired && key.fallback != kNoDefault;
    if (!has_default || value != Json::parse(key.fallback)) json[std::string(key.name)] = std::move(value);
  }
  return json.dump();
}

}  // namespace mdp::internal
