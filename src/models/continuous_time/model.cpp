// Strong coupling in the limit of infinitely many time slices: spins N/2, and static baryons.
#include <fmt/format.h>

#include "core/measured_sizes.hpp"
#include "models/common_keys.hpp"
#include "models/continuous_time/chain.hpp"
#include "models/continuous_time/exact/solver.hpp"
#include "models/continuous_time/flavours/site_states.hpp"
#include "models/continuous_time/line_cells.hpp"
#include "models/continuous_time/lone_spin.hpp"
#include "models/random_points.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr int kMostColours = 32;
/// A worm stops at twice this rate, and the lattice is saturated long before.
constexpr double kLargestMuIsospin = 1e3;

void require_static_baryons(const ConfigValue& value, const Parameters& point) {
  if (point.group.special && point.group.colours < 3) {
    value.refuse(
        R"x(U(N), or SU(N) from N = 3 on: a baryon of one or two quarks hops at least as often as a meson, so )x"
        R"x(it does not become static in continuous time. Use "strong-coupling")x");
  }
}

void require_few_colours(const ConfigValue& value, const Parameters& point) {
  if (point.flavours > 1 && point.group.colours > SiteStates::kMostColours)
    value.refuse(fmt::format("1 with more than {} colours", SiteStates::kMostColours));
}

void require_few_events(const ConfigValue& value, const Parameters& point) {
  if (LineCells::slabs_for(point) * volume_of(point) > kMaxVolume)
    value.refuse(
        "a smaller one, or a higher temperature or a smaller lattice: there would be over 10^9 events");
}

std::vector<PointKey> keys() {
  PointKey mass = mass_key().checked_by(require_few_events);
  mass.values.highest = 1e3;
  mass.meaning = "The mass: gamma m of discrete time.";
  return {group_key(kMostColours, "The gauge group; not SU(1) or SU(2).").checked_by(require_static_baryons),
          flavours_key("Staggered quarks of equal mass; two need N of at most 4.")
              .checked_by(require_few_colours),
          sampling_key(),
          start_key(),
          measure_key({"correlator", "helicity", kReweighting, kFreeEnergy, kNuclearPotential}),
          space_key(),
          member_key(&Parameters::temperature,
                     {"temperature", Values::number(1e-4, 1e4), kRequired, Scan::kListOrRange,
                      "The temperature: gamma^2/N_t of discrete time."}),
          mass,
          mu_key("The quark's chemical potential: gamma^2 mu of discrete time."),
          mu_isospin_key(kLargestMuIsospin),
          mu_imaginary_key()};
}

Json draw_lines(Stream& stream, bool solvable, bool special) {
  const int colours = special ? draw_between(stream, 3, 4) : draw_between(stream, 1, 4);
  auto lattice = draw_one_of<Extents>(stream, {{2}, {4}, {2, 2}});
  if (colours == 4) lattice = {2};
  if (colours == 1) lattice = draw_one_of<Extents>(stream, {{6}, {2, 4}, {2, 2, 2}});
  if (!solvable) lattice = draw_one_of<Extents>(stream, {{2}, {10}, {2, 4}, {4, 4}, {2, 2, 2}, {4, 2, 4}});
  Json config = {{"model", "continuous-time"},
                 {"group", fmt::format("{}U({})", special ? "S" : "", colours)},
                 {"lattice", lattice},
                 {"temperature", 0.1 * draw_between(stream, solvable ? 4 : 1, 20)},
                 {"mass", stream.below(3) == 0 ? 0 : 0.02 * draw_between(stream, 1, 40)},
                 {"mu", 0.1 * draw_between(stream, -8, 8)}};
  if (stream.below(2) == 0) config["measure"] = {"correlator", "helicity"};
  if (special && !solvable) config["start"] = draw_one_of(stream, {"empty", "full"});
  return config;
}

/// Cold or very hot, and near saturation.
Json made_hard(Stream& stream, Json config) {
  Parameters point;
  point.group.colours = config["group"].get<std::string>().end()[-2] - '0';
  config["lattice"].get_to(point.lattice);
  const double coldest = draw_one_of(stream, {0.1, 0.15});
  config["temperature"] = point.temperature = draw_one_of(stream, {coldest, 0.3, 0.6, 5.0});
  config["mass"] = point.mass = draw_one_of(stream, {0.0, 0.002, 0.05, 0.3, 1.5});
  config["mu"] =
      draw_mu_near_saturation(stream, onset_of_matter(point), point.group.colours / point.temperature);
  return config;
}

Json draw_hard_lines(Stream& stream, bool special) {
  return made_hard(stream, draw_lines(stream, true, special));
}

Json draw_flavours(Stream& stream, bool solvable, bool special) {
  Json config = draw_lines(stream, solvable, special);
  if (solvable) {
    // Four colours take the solver a quarter of a minute.
    config["group"] = special ? "SU(3)" : fmt::format("U({})", draw_between(stream, 1, 3));
    const bool is_small = config["group"] == "U(1)";
    config["lattice"] = is_small ? draw_one_of<Extents>(stream, {{2}, {4}, {2, 2}}) : Extents{2};
  }
  config["flavours"] = 2;
  config[kMuIsospin] = stream.below(3) == 0 ? 0 : 0.1 * draw_between(stream, -6, 6);
  return config;
}

Json draw_hard_flavours(Stream& stream, bool special) {
  Json config = draw_flavours(stream, true, special);
  config = made_hard(stream, config);
  // Pions condense from about the mass on, and saturate a line half a unit later.
  const double mass = config["mass"];
  config[kMuIsospin] = draw_one_of(stream, {0.0, 0.0, 0.1, -0.3, mass + 0.1, -mass - 0.4, mass + 0.6, 2.0});
  return config;
}

Json at_all_baryon_numbers(Json config) {
  config["sampling"] = "multicanonical";
  return config;
}

std::vector<RandomCases> random_cases() {
  using Names = std::vector<std::string_view>;
  const auto with = [](Names names, const Names& more) {
    names.insert(names.end(), more.begin(), more.end());
    return names;
  };
  const Names of_all = {"partition_function", "log_partition_function", "pion_mass", "effective_pion_mass_*"};
  const Names of_one = with(of_all, {"baryon_density_abs"});
  const Names of_two = with(of_all, {"sign_lines", "charged_pion_mass", "effective_charged_pion_mass_*"});
  const Names of_walk = {"baryon_mass", "transition_*"};
  return {
      {"direct",
       [](Stream& stream, bool solvable) { return draw_lines(stream, solvable, stream.below(2) != 0); },
       10'000, of_one, [](Stream& stream) { return draw_hard_lines(stream, stream.below(4) != 0); }, 500},
      {"multicanonical",
       [](Stream& stream, bool solvable) {
         return at_all_baryon_numbers(draw_lines(stream, solvable, true));
       },
       20'000, with(of_one, of_walk),
       [](Stream& stream) { return at_all_baryon_numbers(draw_hard_lines(stream, true)); }},
      {"two_flavours",
       [](Stream& stream, bool solvable) { return draw_flavours(stream, solvable, stream.below(3) != 0); },
       4000, of_two, [](Stream& stream) { return draw_hard_flavours(stream, stream.below(4) != 0); }, 500},
      {"two_flavours_multicanonical",
       [](Stream& stream, bool solvable) {
         return at_all_baryon_numbers(draw_flavours(stream, solvable, true));
       },
       4000, with(of_two, of_walk),
       [](Stream& stream) { return at_all_baryon_numbers(draw_hard_flavours(stream, true)); }, 1000}};
}

}  // namespace

Model describe() {
  constexpr std::size_t kBytesOfEvents = 256;  // of a site's few; the cells' own estimate has room for more
  return {.name = "continuous-time",
          .summary = "U(N) or SU(N) at beta = 0, in the limit of infinitely many time slices",
          .keys = keys(),
          .columns = {"condensate", "susceptibility", "baryon_density", kImaginaryDensity, "isospin_density",
                      "energy", "helicity_modulus", "transition_mu"},
          .chain_kind = chain_kind,
          .snapshot_bytes_per_site = [](const Parameters&) { return kBytesOfEvents; },
          .exact = solver(),
          .random_cases = random_cases(),
          .multicanonical = MulticanonicalOption{reference_mu},
          .has_carriers = [](const Parameters& point) { return point.flavours > 1 && point.group.special; },
          .log_weight_without_energy = log_weight_without_energy};
}

}  // namespace mdp::internal::continuous_time
