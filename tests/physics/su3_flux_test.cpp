// SU(3) in flux at β > 0, in three and four dimensions. No solver reaches there, and two dimensions have no
// spatial plaquettes, no cubes, and no sites at which planes meet. So it is compared with samplers of links.
#include <iostream>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

/// The most that the error of a difference may be, by observable.
using LargestErrors = std::map<std::string, double>;

Json su3(const std::vector<int>& lattice, double beta, double mass, const Json& more = Json::object()) {
  Json config = {{"model", "qcd"}, {"group", "SU(3)"}, {"lattice", lattice}, {"beta", beta}, {"mass", mass}};
  config.update(more);
  return config;
}

void expect_flux(const Json& config, std::uint64_t sweeps, const Expectations& expected,
                 const LargestErrors& largest) {
  const PointResult flux = sample(config, sweeps);
  std::cout << config << '\n';
  for (const auto& [name, error] : largest) {
    // The error of the expected value takes its share of the bound.
    const Expected other = expected.at(name);
    ASSERT_LT(other.error, error) << name;
    expect_agreement(flux, name, other, std::sqrt(error * error - other.error * other.error));
  }
}

void expect_row(const Json& config, std::uint64_t sweeps, const LargestErrors& largest) {
  expect_flux(config, sweeps, sampled_values(reference_row(config)), largest);
}

void expect_determinant(const Json& config, std::uint64_t sweeps, std::uint64_t trajectories,
                        const LargestErrors& largest) {
  Json other = config;
  other["representation"] = "determinant";
  expect_flux(config, sweeps, values_of(sample(other, trajectories)), largest);
}

/// Heavy quarks leave nothing but closed surfaces.
void expect_pure_gauge(const std::vector<int>& lattice, double beta, std::uint64_t sweeps,
                       std::uint64_t heatbaths, double largest_error) {
  const Json gauge = {{"model", "gauge"}, {"group", "SU(3)"}, {"lattice", lattice}, {"beta", beta}};
  expect_flux(su3(lattice, beta, 1e6), sweeps, values_of(sample(gauge, heatbaths)),
              {{"plaquette", largest_error}});
}

TEST(Su3FluxRow, LightQuarksInThreeDimensions) {
  expect_row(su3({4, 4, 4}, 2, 0.1), 30'000,
             {{"plaquette", 5e-4}, {"condensate", 0.0015}, {"susceptibility", 0.2}});
}

TEST(Su3FluxRow, DenseMatterInThreeDimensions) {
  expect_row(
      su3({2, 2, 2}, 3, 0.3, {{"mu", 0.6}}), 6000,
      {{"plaquette", 9e-4}, {"condensate", 0.006}, {"susceptibility", 0.05}, {"baryon_density", 0.005}});
}

TEST(Su3FluxRow, AnisotropicMatterInThreeDimensions) {
  expect_row(
      su3({2, 2, 4}, 1.5, 0.2, {{"mu", 0.2}, {"gamma", 1.5}}), 25'000,
      {{"plaquette", 4e-4}, {"condensate", 0.002}, {"susceptibility", 0.04}, {"baryon_density", 0.0015}});
}

TEST(Su3FluxRow, LightQuarksInFourDimensions) {
  expect_row(su3({2, 2, 2, 2}, 1, 0.1), 20'000,
             {{"plaquette", 3e-4}, {"condensate", 0.0025}, {"susceptibility", 0.05}});
}

TEST(Su3FluxRow, UnequalExtentsInFourDimensions) {
  expect_row(su3({4, 4, 2, 2}, 1.5, 0.15), 40'000,
             {{"plaquette", 4e-4}, {"condensate", 0.0015}, {"susceptibility", 0.15}});
}

TEST(Su3FluxRow, MatterInFourDimensions) {
  expect_row(
      su3({2, 2, 2, 2}, 2, 0.2, {{"mu", 0.5}}), 12'000,
      {{"plaquette", 7e-4}, {"condensate", 0.008}, {"susceptibility", 0.12}, {"baryon_density", 0.005}});
}

TEST(Su3FluxRow, MulticanonicalMatterInThreeDimensions) {
  const Json row = reference_row(su3({2, 2, 4}, 1.5, 0.2, {{"mu", 0.2}, {"gamma", 1.5}}));
  Json config = row.at("parameters");
  config["sampling"] = "multicanonical";
  expect_flux(
      config, 10'000, sampled_values(row),
      {{"plaquette", 0.001}, {"condensate", 0.006}, {"susceptibility", 0.12}, {"baryon_density", 0.002}});
}

// On an extent of 2, much of the flux comes from loops and planes that wind. Here it is local.
TEST(Su3FluxAndDeterminant, AgreeOnFourToTheFourth) {
  expect_determinant(su3({4, 4, 4, 4}, 2, 0.5), 6000, 400,
                     {{"plaquette", 3.5e-4}, {"condensate", 0.0012}, {"susceptibility", 0.5}});
}

TEST(Su3FluxAndDeterminant, AgreeWithStrongerCouplingsInTime) {
  expect_determinant(
      su3({2, 2, 2, 2}, 2, 1, {{"gamma", 1.3}, {"gauge_anisotropy", 1.4}}), 10'000, 2500,
      {{"plaquette", 3e-4}, {"condensate", 8e-4}, {"susceptibility", 0.015}, {"polyakov_re", 0.004}});
}

TEST(Su3FluxAndDeterminant, AgreeWithStrongerCouplingsInSpace) {
  expect_determinant(
      su3({4, 4, 2}, 2.5, 0.5, {{"gamma", 0.8}, {"gauge_anisotropy", 0.7}}), 15'000, 3000,
      {{"plaquette", 4e-4}, {"condensate", 0.0012}, {"susceptibility", 0.07}, {"polyakov_re", 0.004}});
}

// Monomers are so rare that the flux has to move while the worm is open.
TEST(Su3FluxAndDeterminant, AgreeForNearlyMasslessQuarks) {
  expect_determinant(
      su3({2, 2, 2}, 2, 0.03, {{"antiperiodic", {0, 1, 2}}}), 3000, 1500,
      {{"plaquette", 9e-4}, {"condensate", 0.005}, {"susceptibility", 0.1}, {"polyakov_re", 0.004}});
}

// Cubes add 0.003 to the plaquette in each.
TEST(Su3FluxAndPureGauge, AgreeInThreeDimensions) { expect_pure_gauge({4, 4, 4}, 4, 8000, 8000, 2.5e-4); }
TEST(Su3FluxAndPureGauge, AgreeInFourDimensions) { expect_pure_gauge({4, 4, 4, 4}, 3.5, 1500, 1200, 3e-4); }

}  // namespace
}  // namespace mdp::test
