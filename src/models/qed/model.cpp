// Compact U(1) with one or two flavours of staggered fermions, at any β.
#include "gauge/determinant/chain.hpp"
#include "models/common_keys.hpp"
#include "models/measured_observables.hpp"
#include "models/qed/chains.hpp"
#include "models/qed/solver.hpp"
#include "models/random_points.hpp"

namespace mdp::internal::qed {
namespace {

/// Q and two R, as pairs of floats, on the six plaquettes of a site in four dimensions.
constexpr std::size_t kGaugeSnapshotPerSite = 36 * sizeof(float);

bool is_zero_link(const Parameters& point) { return point.representation == "zero-link"; }

void check_flavours(const ConfigValue& value, const Parameters& point) {
  if (point.flavours == 1 || !is_zero_link(point)) return;
  value.refuse(
      R"(1 in "zero-link", whose weights no longer factorise over loops when two can share a link; set "representation": "flux")");
}

PointKey balance_key() {
  return {{"balance",
           {Values::Kind::kNumber, 1e-3, 1e3, {"auto"}},
           R"("auto")",
           Scan::kListOrRange,
           "Changes the sign, not the physics. The paper's is 1, and auto is beta^(1/4)."},
          [](const ConfigValue& value, Parameters& point) {
            point.balance = value.json() == "auto" ? std::nullopt : std::optional(value.json().get<double>());
          },
          [](const Parameters& point) { return point.balance ? Json(*point.balance) : Json("auto"); }};
}

std::vector<PointKey> keys() {
  return {
      member_key(
          &Parameters::representation,
          {"representation", Values::one_of({"zero-link", "flux", kDeterminant}), R"("zero-link")",
           Scan::kList,
           "The paper's link-free form; fluxes, whose sign is far milder; or links by Hybrid Monte Carlo."}),
      flavours_key("Staggered fermions of equal mass and charge; not two in zero-link.")
          .checked_by(check_flavours),
      even_lattice_key(),
      antiperiodic_key(),
      balance_key().only_with("zero-link", is_zero_link),
      beta_key("The gauge coupling."),
      mass_key().checked_by(check_determinant_mass),
      mu_key("The flavours have the chemical potentials +mu and -mu. One flavour does not depend on it.")
          .checked_by(check_determinant_mu)
          .only_with("two flavours", [](const Parameters& point) { return point.flavours > 1; }),
      measure_key({kReweighting, kFreeEnergy}).checked_by([](const ConfigValue&, const Parameters& point) {
        check_measured_words(point);
      })};
}

ChainKind chain_kind(const Parameters& point) {
  if (is_determinant(point)) return determinant_chain(point, false);
  return is_zero_link(point) ? zero_link_chain(point) : flux_chain(point);
}

std::size_t snapshot_bytes(const Parameters& point) {
  return is_determinant(point) ? 0 : Snapshot::kBytesPerSite + kGaugeSnapshotPerSite;
}

IntegrationOption integration() {
  const auto reference = [](const Parameters& point) {
    if (!is_zero_link(point)) return in_determinant(point);
    std::optional<Parameters> in_flux = point;
    in_flux->representation = "flux";
    in_flux->balance.reset();
    return in_flux;
  };
  // Monomers take over from the zero-link loops near 2m = 2 in two dimensions, and near 5 and more abruptly
  // in four.
  const auto paths = [](const Parameters& point) {
    constexpr int kIntervalsPerAxis = 24;
    if (!is_zero_link(point)) return paths_to_determinant(point);
    const auto transverse = static_cast<int>(point.lattice.size()) - 1;
    return IntegrationOption::Paths{2.0 * transverse, kIntervalsPerAxis * transverse, 0, true, true};
  };
  return {reference, paths, {"condensate", "susceptibility", "plaquette", "loop_fraction"}};
}

Json draw_point(Stream& stream, bool solvable, const char* representation) {
  Json config =
      draw_fermions(stream, solvable ? draw_one_of<Extents>(stream, {{2, 2}, {4, 2}, {2, 6}, {4, 4}, {8, 2}})
                                     : draw_even_lattice(stream));
  config["model"] = "qed";
  config["representation"] = representation;
  config["beta"] = draw_one_of(stream, {0.0, 0.02, 0.3, 1.0, 3.0, 15.0});
  return config;
}

Json draw_hard_point(Stream& stream, const char* representation) {
  Json config = draw_fermions(stream, draw_one_of<Extents>(stream, {{2, 8}, {8, 2}, {2, 6}, {4, 4}}));
  config["model"] = "qed";
  config["representation"] = representation;
  config["mass"] = draw_extreme_mass(stream);
  config["beta"] = draw_one_of(stream, {0.0, 0.001, 0.1, 0.5, 2.0, 6.0, 30.0});
  return config;
}

std::vector<RandomCases> random_cases() {
  const std::vector<std::string_view> unpaired = {"partition_function", "log_partition_function", "sign_flux",
                                                  "cluster_density_abs", "largest_cluster_abs"};
  std::vector<std::string_view> unpaired_in_flux = unpaired;
  unpaired_in_flux.emplace_back("plaquette_abs");
  const auto two_flavours = [](Stream& stream, bool solvable) {
    Json config = draw_point(stream, solvable, "flux");
    config["flavours"] = 2;
    config["mu"] = 0.4 * draw_between(stream, -4, 4);
    return config;
  };
  return {
      {"zero_link", [](Stream& stream, bool solvable) { return draw_point(stream, solvable, "zero-link"); },
       5000, unpaired, [](Stream& stream) { return draw_hard_point(stream, "zero-link"); }, 1000},
      {"flux", [](Stream& stream, bool solvable) { return draw_point(stream, solvable, "flux"); }, 10'000,
       unpaired_in_flux, [](Stream& stream) { return draw_hard_point(stream, "flux"); }, 2000},
      {"two_flavours", two_flavours},
      determinant_cases(
          [](Stream& stream, bool solvable) { return as_determinant(draw_point(stream, solvable, "flux")); },
          {"sign_flux", "loop_fraction"})};
}

}  // namespace

Model describe() {
  return {.name = "qed",
          .summary = "compact QED at any coupling",
          .keys = keys(),
          .columns = {"sign", "delta_f", "condensate", "susceptibility", "isospin_density", "plaquette",
                      "loop_fraction", "delta_f_excess", "partition_function"},
          .chain_kind = chain_kind,
          .snapshot_bytes_per_site = snapshot_bytes,
          .exact = solver(),
          .random_cases = random_cases(),
          .integration = integration(),
          .has_carriers = [](const Parameters& point) { return !is_determinant(point); }};
}

}  // namespace mdp::internal::qed
