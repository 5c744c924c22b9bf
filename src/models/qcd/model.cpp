// U(N) and SU(N) with staggered fermions at any β, as monomers, dimers, quark loops and their colour flux.
#include <fmt/format.h>

#include "core/point.hpp"
#include "gauge/determinant/chain.hpp"
#include "models/common_keys.hpp"
#include "models/measured_observables.hpp"
#include "models/qcd/flux_sector.hpp"
#include "models/qcd/rare_events.hpp"
#include "models/qcd/strip_solver/solver.hpp"
#include "models/qcd/system.hpp"
#include "models/random_points.hpp"
#include "quarks/baryons/onset.hpp"
#include "quarks/direct_chain.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/multicanonical_chain.hpp"

namespace mdp::internal::qcd {
namespace {

/// A baryon's step then weighs less than the e²⁰⁰ at which the worms bound their weights.
constexpr double kLargestMu = 40;
/// The time to learn the weights of all smaller loops grows as the sixth power of the side.
constexpr int kLargestGrownLoop = 12;

void check_group(const ConfigValue& value, const Parameters& point) {
  if (point.group.special && point.group.colours == 1)
    value.refuse(R"x(a group with a gauge field, such as "U(1)"; free fermions are "strong-coupling")x");
}

void check_beta(const ConfigValue& value, const Parameters& point) {
  const double strongest = std::max(plaquette_coupling(point, true), plaquette_coupling(point, false));
  if (strongest > CharacterExpansion::kLargestBeta)
    value.refuse(fmt::format("at most {} on any plaquette, with the gauge anisotropy",
                             CharacterExpansion::kLargestBeta));
}

/// For the keys that mean something only to monomers, dimers and loops.
template <auto Member>
void check_needs_flux(const ConfigValue& value, const Parameters& point) {
  if (is_determinant(point) && point.*Member != Parameters().*Member)
    value.refuse(fmt::format(R"(its default in "determinant"; {})", instead_of_determinant(point)));
}

void check_flavours(const ConfigValue& value, const Parameters& point) {
  if (point.flavours == 1 || is_determinant(point)) return;
  value.refuse(R"(1 in "flux", whose links carry one flavour; set "representation": "determinant", )"
               R"(or at any mu and beta = 0 take "model": "continuous-time")");
}

std::vector<PointKey> keys() {
  PointKey mu = mu_key("The quark's chemical potential.").checked_by(check_determinant_mu);
  mu.values = Values::number(-kLargestMu, kLargestMu);
  PointKey beta = beta_key("The gauge coupling.").checked_by(check_beta);
  beta.values.highest = CharacterExpansion::kLargestBeta;
  return {group_key(kMaxFluxColours, "The gauge group; not SU(1).").checked_by(check_group),
          member_key(&Parameters::representation,
                     {"representation", Values::one_of({"flux", kDeterminant}), R"("flux")", Scan::kList,
                      "An irreducible representation on each plaquette, or links by Hybrid Monte Carlo."}),
          flavours_key("Staggered fermions of equal mass; two only in the determinant.")
              .checked_by(check_flavours),
          sampling_key().checked_by(check_needs_flux<&Parameters::sampling>),
          start_key().checked_by(check_needs_flux<&Parameters::start>),
          measure_key({"correlator", "helicity", "hops", kReweighting, kFreeEnergy, kWilson, kPolyakov,
                       kBaryonCorrelator, kNuclearPotential}),
          member_key(&Parameters::wilson_size, {"wilson_size", Values::whole(1, kLargestGrownLoop), "2",
                                                Scan::kNone, "The longest side of the Wilson loops."})
              .of_measurements()
              .only_with(R"("wilson" in "measure")",
                         [](const Parameters& point) { return asks_for(point, kWilson); }),
          even_lattice_key(),
          antiperiodic_key(),
          gamma_key(),
          number_key({kGaugeAnisotropy, Values::number(1e-3, 1e3), "1", Scan::kListOrRange,
                      "Temporal plaquettes have beta times this, and spatial ones beta over it."}),
          beta,
          mass_key().checked_by(check_determinant_mass),
          mu,
          mu_isospin_key(kLargestMu).checked_by(check_determinant_mu),
          mu_imaginary_key()};
}

ChainKind flux_chain(const Parameters& point) {
  ChainKind kind = MulticanonicalOption::is_chosen(point)
                       ? multicanonical_quark_chain(point, make_flux_sector)
                       : DirectChain::kind(point, make_flux_sector);
  kind.needs.bytes_per_site += flux_bytes_per_site(point);
  // A move of the flux costs as much as the worms on thirty sites.
  kind.needs.relative_cost = 1 + 30 * ExpectedFlux(point).excited / static_cast<double>(volume_of(point));
  // A sweep with many of those does more, by a factor of three in the autocorrelations.
  constexpr double kFewestSweeps = 100;
  if (!MulticanonicalOption::is_chosen(point))
    kind.needs.least_thermalization = static_cast<std::uint64_t>(std::max(
        static_cast<double>(kind.needs.least_thermalization) / std::min(kind.needs.relative_cost, 3.0),
        kFewestSweeps));
  kind.checks.push_back({.apply = check_refused_tensors, .serves_rungs = true});
  kind.rules.due_events = whole_surfaces(point);
  kind.sectors = flux_sectors();
  return kind;
}

void check_loop_sizes(PointResult& result) {
  const WilsonSides sides(result.parameters);
  if (result.parameters.wilson_size <= std::max({sides.in_space, sides.in_time, Parameters().wilson_size}))
    return;
  result.diagnostics.push_back(
      {"wilson_loops_left_out",
       {},
       fmt::format("Wilson loops beyond {}x{} are left out: they would close around this lattice.",
                   sides.in_space, sides.in_time)});
}

/// The isospin is real also at an imaginary μ. Without `mu_isospin` its mean is exactly 0, so only its square
/// has rare events.
Formula isospin_susceptibility(const Parameters& point) {
  Formula formula = density_susceptibility("isospin", at_real_mu(point));
  formula.quantum = [volume = spacetime_volume(point)](std::span<const double>,
                                                       std::span<const double> quanta) {
    return volume * quanta[0];
  };
  return formula;
}

ChainKind chain_kind(const Parameters& point) {
  ChainKind kind = is_determinant(point) ? determinant_chain(point, true) : flux_chain(point);
  add_masses_and_potentials(point, kind.rules.formulas);
  if (point.flavours > 1) kind.rules.formulas.push_back(isospin_susceptibility(point));
  if (asks_for(point, kWilson)) kind.checks.push_back({check_loop_sizes});
  return kind;
}

std::string advice_if_slow(const Parameters& point) {
  // A plaquette is excited about β²/2N² times.
  if (is_determinant(point) || point.beta < point.group.colours) return {};
  const std::string cause = "At this beta most plaquettes carry flux, and the worms hardly move.";
  if (!in_determinant(point)) return cause + R"( Lower "beta", or take a smaller lattice.)";
  return cause + R"( This point wants "representation": "determinant".)";
}

std::size_t snapshot_bytes(const Parameters& point) {
  constexpr std::size_t kOfFlux = 500;  // if it is everywhere
  return is_determinant(point) ? 0 : Snapshot::kBytesPerSite + kOfFlux;
}

Json draw_point(Stream& stream, bool solvable, bool special) {
  Json config = draw_fermions(
      stream, solvable ? draw_one_of<Extents>(stream, {{2, 2}, {2, 2}, {4, 2}}) : draw_even_lattice(stream));
  const int colours = draw_between(stream, special ? 2 : 1, 3);
  config["model"] = "qcd";
  config["group"] = fmt::format("{}U({})", special ? "S" : "", colours);
  config["beta"] = colours * draw_one_of(stream, {0.0, 0.01, 0.2, 0.4, colours < 3 ? 1.0 : 0.5});
  config["mu"] = 0.1 * draw_between(stream, -8, 8);
  config["gamma"] = 0.1 * draw_between(stream, 7, 20);
  config[kGaugeAnisotropy] = draw_one_of(stream, {1.0, 0.8});
  if (special && !solvable) config["start"] = draw_one_of(stream, {"empty", "full"});
  return config;
}

/// Heavy or very light quarks, near either edge of saturation.
Json draw_hard_point(Stream& stream, bool special) {
  Json config = draw_point(stream, true, special);
  config["lattice"] = draw_one_of<Extents>(stream, {{2, 2}, {4, 2}, {2, 4}, {6, 2}, {8, 2}});
  Parameters point;
  config["lattice"].get_to(point.lattice);
  config["gamma"].get_to(point.gamma);
  point.group.colours = config["group"] == "SU(3)" ? 3 : 2;
  config["mass"] = point.mass = draw_extreme_mass(stream);
  if (special)
    config["mu"] =
        draw_mu_near_saturation(stream, onset_of_matter(point), point.group.colours * point.lattice.back());
  return config;
}

/// These chains have no Polyakov loop, so they can try the lattices on which the solver has none either.
Json multicanonically(Json config) {
  config["sampling"] = "multicanonical";
  if (config["lattice"] == Extents{4, 2} && config["antiperiodic"].size() == 1)
    config["lattice"] = Extents{2, 4};
  return config;
}

std::vector<RandomCases> random_cases() {
  // The sign and the plain averages depend on the basis of invariant vectors, of which the solver knows
  // nothing.
  std::vector<std::string_view> unpaired = {"partition_function",
                                            "log_partition_function",
                                            "sign",
                                            "delta_f",
                                            "loop_fraction*",
                                            "condensate_abs",
                                            "susceptibility_abs",
                                            "baryon_density_abs",
                                            "baryon_density_squared",
                                            "plaquette_abs"};
  const RandomCases direct = {
      "direct",
      [](Stream& stream, bool solvable) { return draw_point(stream, solvable, stream.below(2) == 0); },
      4000,
      unpaired,
      [](Stream& stream) { return draw_hard_point(stream, stream.below(4) != 0); },
      1000};
  std::erase(unpaired, "plaquette_abs");
  unpaired.insert(unpaired.end(), {"polyakov_re", "baryon_mass", "transition_*"});
  return {
      direct,
      {"multicanonical",
       [](Stream& stream, bool solvable) { return multicanonically(draw_point(stream, solvable, true)); },
       2000, unpaired, [](Stream& stream) { return multicanonically(draw_hard_point(stream, true)); }, 1000},
      determinant_cases(
          [](Stream& stream, bool solvable) {
            Json config = draw_point(stream, solvable, stream.below(2) == 0);
            config.erase("start");
            if (config["group"].get<std::string>().starts_with('S')) config["mu"] = 0;
            return as_determinant(config);
          },
          {"sign", "delta_f", "condensate_abs", "connected_susceptibility", "baryon_susceptibility"})};
}

}  // namespace

Model describe() {
  return {.name = "qcd",
          .summary = "U(N) or SU(N) with staggered fermions at any beta",
          .keys = keys(),
          .columns = {"sign", "delta_f", "condensate", "susceptibility", "baryon_density", kImaginaryDensity,
                      "isospin_density", "transition_mu", "plaquette", "polyakov_re", "partition_function"},
          .chain_kind = chain_kind,
          .snapshot_bytes_per_site = snapshot_bytes,
          .exact = solver(),
          .random_cases = random_cases(),
          .multicanonical = MulticanonicalOption{reference_mu},
          .integration =
              IntegrationOption{[](const Parameters& point) { return in_determinant(point); },
                                paths_to_determinant,
                                {"condensate", "susceptibility", "plaquette", "plaquette_temporal",
                                 "plaquette_spatial", "polyakov_re", "baryon_density", kImaginaryDensity}},
          .advice_if_slow = advice_if_slow,
          .has_carriers = [](const Parameters& point) {
            return !is_determinant(point) && QuarkChain::has_sign(point);
          }};
}

}  // namespace mdp::internal::qcd
