#include "models/measured_observables.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "chain/key.hpp"
#include "gauge/couplings.hpp"

namespace mdp::internal {
namespace {

/// Steps of two keep clear of the staggered partner's alternating sign, and t = 3 of the contact term. The
/// correlator has a factor exp(`tilt` t) from the chemical potential.
void add_masses(const std::string& particle, double tilt, int slices, std::vector<Formula>& formulas) {
  // A baryon's correlator is a cosh at odd times only, and has no symmetry that would let it be folded.
  const bool is_folded = particle == "pion";
  for (int t = 3; t <= slices / 2; t += is_folded ? 1 : 2) {
    const auto at = [&](int time) { return numbered(particle + "_correlator", time); };
    formulas.push_back({t == 3 ? particle + "_mass" : numbered("effective_" + particle + "_mass", t),
                        {at(t - 2), at(t), at(is_folded ? std::min(t + 2, slices - t - 2) : t + 2)},
                        [step = std::exp(2 * tilt)](std::span<const double> c) {
                          return std::acosh((c[0] * step + c[2] / step) / (2 * c[1])) / 2;
                        }});
  }
}

/// A loop that quarks screen has a sign that alternates in time, so it takes a step of two where it can.
void add_wilson_potentials(const Parameters& point, std::vector<Formula>& formulas) {
  const WilsonSides sides(point);
  const int step = std::min(sides.in_time - 1, 2);
  for (int r = 1; r <= sides.in_space && step > 0; ++r) {
    formulas.push_back({numbered("wilson_potential", r),
                        {wilson_name(r, sides.in_time - step), wilson_name(r, sides.in_time)},
                        [step](std::span<const double> w) { return std::log(w[0] / w[1]) / step; }});
  }
}

}  // namespace

std::vector<std::string_view> measured_observables(std::string_view word) {
  if (word == "hops")
    return {"spatial_dimers", "temporal_dimers", "spatial_baryon_hops", "temporal_baryon_hops",
            "gamma_derivative"};
  if (word == "helicity")
    return {"helicity_modulus", "temporal_charge_variance", "spatial_charge_variance",
            "charge_variance_ratio"};
  if (word == "correlator") return {"pion_mass", "effective_pion_mass_", "pion_correlator_", "correlator_"};
  if (word == kWilson) return {"wilson_potential_", "temporal_wilson_"};
  if (word == kPolyakov) return {"polyakov", "antipolyakov", "static_potential_", "polyakov_correlator_"};
  if (word == kBaryonCorrelator) return {"baryon_mass", "effective_baryon_mass_", "baryon_correlator_"};
  if (word == kNuclearPotential) return {"static_baryon_energy", "nuclear_potential_"};
  if (word == kFreeEnergy) return {"free_energy"};
  return {};
}

void check_measured_words(const Parameters& point) {
  const auto require = [&](const char* word, bool holds, std::string_view needs) {
    if (asks_for(point, word) && !holds)
      ConfigValue("measure", point.measure).refuse(fmt::format(R"(no "{}" here: it needs {})", word, needs));
  };
  const bool is_direct = point.sampling == "direct";
  const bool has_links = point.representation == "determinant";
  constexpr std::string_view kDirect = R"("sampling": "direct")";
  require(kReweighting, is_direct, kDirect);
  require(kReweighting, !has_links || point.model == "qcd",
          R"(monomers to count; set "representation": "flux")");
  for (const char* word : {"hops", "helicity"})
    require(word, !has_links,
            point.flavours == 1 ? R"(dimers; set "representation": "flux")"
                                : R"(dimers; set "representation": "flux" and "flavours": 1)");
  for (const char* word : {kBaryonCorrelator, kNuclearPotential}) {
    require(word, point.group.special, "SU(N), for U(N) has no baryons");
    require(word, is_direct || !has_time_axis(point), kDirect);
  }
  require(kBaryonCorrelator, has_links || mu_imaginary(point) == 0,
          R"("mu_imaginary": 0, or the determinant)");
  require(kNuclearPotential, mu_imaginary(point) == 0, R"("mu_imaginary": 0)");
  require(kNuclearPotential, point.mu == 0 || !has_time_axis(point), R"("mu": 0)");
  require(kNuclearPotential, !has_links || point.flavours == 1,
          R"("flavours": 1, for the other flavour could enter the line of a static baryon)");
  constexpr double kLargestCoupling = 10;  // β/N², at which the path has some hundred runs
  require(kFreeEnergy,
          std::max(plaquette_coupling(point, true), plaquette_coupling(point, false)) <=
              kLargestCoupling * point.group.colours * point.group.colours,
          "a beta of at most 10 N^2 on every plaquette");
}

void add_masses_and_potentials(const Parameters& point, std::vector<Formula>& formulas) {
  const int slices = point.lattice.back();
  const auto energy = [slices](std::span<const double> weight) { return -std::log(weight[0]) / slices; };
  if (asks_for(point, "correlator")) add_masses("pion", 0, slices, formulas);
  if (asks_for(point, kBaryonCorrelator) && mu_imaginary(point) == 0)
    add_masses("baryon", point.group.colours * (point.mu + mu_isospin(point)), slices, formulas);
  if (asks_for(point, kWilson)) add_wilson_potentials(point, formulas);
  if (asks_for(point, kNuclearPotential))
    formulas.push_back({"static_baryon_energy", {kStaticBaryonWeight}, energy});
  for (int r = 1; r <= LongestAxes(point).extent / 2; ++r) {
    if (asks_for(point, kPolyakov))
      formulas.push_back({numbered("static_potential", r), {numbered(kPolyakovCorrelator, r)}, energy});
    if (!asks_for(point, kNuclearPotential)) continue;
    formulas.push_back(
        {numbered(kNuclearPotential, r),
         {numbered(kStaticPairWeight, r), kStaticBaryonWeight},
         [slices](std::span<const double> w) { return (2 * std::log(w[1]) - std::log(w[0])) / slices; }});
  }
}

}  // namespace mdp::internal
