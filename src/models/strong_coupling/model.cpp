// U(N) and SU(N) with staggered fermions at β = 0.
#include <fmt/format.h>

#include "models/common_keys.hpp"
#include "models/measured_observables.hpp"
#include "models/random_points.hpp"
#include "models/strong_coupling/solver.hpp"
#include "quarks/baryons/onset.hpp"
#include "quarks/direct_chain.hpp"
#include "quarks/multicanonical_chain.hpp"

namespace mdp::internal::strong_coupling {
namespace {

std::vector<PointKey> keys() {
  return {group_key(kMaxColours, "The gauge group."),
          sampling_key(),
          start_key(),
          measure_key({"correlator", "helicity", "hops", kReweighting, kFreeEnergy, kBaryonCorrelator,
                       kNuclearPotential}),
          even_lattice_key(),
          antiperiodic_key(),
          gamma_key(),
          mass_key(),
          mu_key("The quark's chemical potential."),
          mu_imaginary_key()};
}

ChainKind chain_kind(const Parameters& point) {
  ChainKind kind =
      MulticanonicalOption::is_chosen(point) ? multicanonical_quark_chain(point) : DirectChain::kind(point);
  add_masses_and_potentials(point, kind.rules.formulas);
  return kind;
}

Json draw_point(Stream& stream, bool solvable, bool special) {
  const Extents lattice =
      solvable ? draw_one_of<Extents>(stream, {{2, 2}, {4, 2}, {2, 6}, {2, 2, 2}, {4, 4}, {2, 2, 2, 2}})
               : draw_even_lattice(stream);
  Json config = draw_fermions(stream, lattice);
  config["model"] = "strong-coupling";
  config["group"] =
      fmt::format("{}U({})", special ? "S" : "", draw_between(stream, 1, lattice == Extents{2, 2} ? 7 : 4));
  config["mu"] = 0.1 * draw_between(stream, -8, 8);
  config["gamma"] = 0.1 * draw_between(stream, 7, 20);
  if (stream.below(2) == 0) config["measure"] = {"correlator", "helicity", "hops"};
  if (special && !solvable) config["start"] = draw_one_of(stream, {"empty", "full"});
  return config;
}

Json draw_hard_point(Stream& stream, bool special) {
  Parameters point;
  point.lattice =
      draw_one_of<Extents>(stream, {{2, 8}, {2, 8}, {8, 2}, {2, 6}, {4, 4}, {2, 2, 4}, {4, 2, 2}});
  point.group.colours = draw_between(stream, 1, 4);
  point.mass = draw_extreme_mass(stream);
  point.gamma = draw_one_of(stream, {1.0, 1.0, 0.7, 2.0});
  Json config = draw_fermions(stream, point.lattice);
  config["model"] = "strong-coupling";
  config["group"] = fmt::format("{}U({})", special ? "S" : "", point.group.colours);
  config["mass"] = point.mass;
  config["gamma"] = point.gamma;
  config["mu"] =
      draw_mu_near_saturation(stream, onset_of_matter(point), point.group.colours * point.lattice.back());
  if (stream.below(2) == 0) config["measure"] = {"correlator", "helicity", "hops"};
  return config;
}

Json multicanonically(Json config) {
  config["sampling"] = "multicanonical";
  return config;
}

std::vector<RandomCases> random_cases() {
  const auto direct = [](Stream& stream, bool solvable) {
    return draw_point(stream, solvable, stream.below(4) != 0);
  };
  const auto multicanonical = [](Stream& stream, bool solvable) {
    return multicanonically(draw_point(stream, solvable, true));
  };
  return {{"direct",
           direct,
           20'000,
           {"partition_function", "log_partition_function", "baryon_density_squared", "pion_mass",
            "cluster_density_abs", "largest_cluster_abs"},
           [](Stream& stream) { return draw_hard_point(stream, stream.below(8) != 0); }},
          {"multicanonical",
           multicanonical,
           4000,
           {"partition_function", "log_partition_function", "baryon_density_squared", "pion_mass",
            "baryon_mass", "transition_*"},
           [](Stream& stream) { return multicanonically(draw_hard_point(stream, true)); }}};
}

}  // namespace

Model describe() {
  return {.name = "strong-coupling",
          .summary = "U(N) or SU(N) with staggered fermions at beta = 0",
          .keys = keys(),
          .columns = {"sign", "delta_f", "condensate", "susceptibility", "baryon_density", kImaginaryDensity,
                      "transition_mu", "loop_fraction", "partition_function"},
          .chain_kind = chain_kind,
          .snapshot_bytes_per_site = [](const Parameters&) { return Snapshot::kBytesPerSite; },
          .exact = solver(),
          .random_cases = random_cases(),
          .multicanonical = MulticanonicalOption{reference_mu},
          .has_carriers = QuarkChain::has_sign};
}

}  // namespace mdp::internal::strong_coupling
