// Two flavours of QED against the product of their determinants, integrated over the links.
#include <numbers>

#include "support/dirac.hpp"
#include "support/reference.hpp"

namespace mdp::test {
namespace {

struct TwoFlavours : Fermions2d {
  double beta;

  [[nodiscard]] Json config() const {
    return {{"model", "qed"},
            {"representation", "flux"},
            {"flavours", 2},
            {"lattice", {width, height}},
            {"antiperiodic", antiperiodic},
            {"beta", beta},
            {"mass", mass},
            {"mu", mu}};
  }
};

double plaquette_of(const TwoFlavours& model, const std::vector<double>& angles) {
  double sum = 0;
  for (int x = 0; x < model.volume(); ++x)
    sum += std::cos(angles[2 * x] + angles[2 * model.next(x, 0) + 1] - angles[2 * model.next(x, 1)] -
                    angles[2 * x + 1]);
  return sum / model.volume();
}

/// Z and the plaquette. With `nodes` equally spaced angles the rule is exact for lower powers of each link.
/// Without inlining, the linker would take Eigen's code from the tests that are not optimized.
[[gnu::flatten]] std::pair<double, double> integrate(const TwoFlavours& model, int nodes) {
  std::vector<int> free_links;  // the others are a tree, on which the gauge is fixed
  for (int x = 0; x < model.volume(); ++x) {
    if (model.next(x, 0) < x) free_links.push_back(2 * x);
    if (x % model.width != 0 || model.next(x, 1) < x) free_links.push_back(2 * x + 1);
  }
  double z = 0;
  double plaquettes = 0;
  std::vector<double> angles(2 * static_cast<std::size_t>(model.volume()));
  for (int node = 0; node < std::pow(nodes, free_links.size()); ++node) {
    int rest = node;
    for (const int link : free_links)
      angles[link] = 2 * std::numbers::pi * std::exchange(rest, rest / nodes) / nodes;
    const double plaquette = plaquette_of(model, angles);
    // The determinant at −μ is the conjugate of that at μ.
    const double weight =
        std::exp(model.beta * model.volume() * plaquette) * std::norm(model.dirac(angles).determinant());
    z += weight;
    plaquettes += weight * plaquette;
  }
  return {z, plaquettes / z};
}

Expectations from_determinants(const TwoFlavours& model, int nodes) {
  constexpr double kStep = 2e-4;
  const auto [z, plaquette] = integrate(model, nodes);
  const auto derivatives = [&, z = z](double TwoFlavours::*parameter) {
    TwoFlavours moved = model;
    moved.*parameter += kStep;
    const double above = integrate(moved, nodes).first / z;
    moved.*parameter -= 2 * kStep;
    const double below = integrate(moved, nodes).first / z;
    return std::array{(above - below) / (2 * kStep), (above + below - 2) / (kStep * kStep)};
  };
  const double volume = model.volume();
  const auto by_mass = derivatives(&TwoFlavours::mass);
  const auto by_mu = derivatives(&TwoFlavours::mu);
  const Expected condensate{by_mass[0] / (4 * volume), 1e-6};
  return {{"plaquette", {plaquette, 1e-6}},
          {"condensate", condensate},
          {"condensate_0", condensate},
          {"condensate_1", condensate},
          {"susceptibility", {by_mass[1] / (4 * volume), 1e-6}},
          {"isospin_density", {by_mu[0] / (2 * volume), 1e-6}},
          {"isospin_susceptibility", {(by_mu[1] - by_mu[0] * by_mu[0]) / (4 * volume), 1e-6}}};
}

void expect_determinants(const TwoFlavours& model, int nodes, std::uint64_t sweeps = 5000) {
  expect_values(model.config(), from_determinants(model, nodes), 0.01, sweeps);
}

// A few per cent of the weight lies in staircases that wind, and that no single worm can change.
TEST(TwoFlavours, MatchDeterminantsWithoutMass) { expect_determinants({{2, 2, {1}, 0, 0.3}, 1.5}, 13); }

// The plaquette has a long tail here, which a tenth of this length may not see.
TEST(LongTwoFlavours, MatchDeterminantsWithoutMassAtStrongCoupling) {
  expect_determinants({{2, 2, {0, 1}, 0, -0.6}, 0.5}, 9, 50'000);
}

TEST(TwoFlavours, MatchDeterminantsWhereFluxIsRare) {
  expect_determinants({{2, 4, {1}, 0, 0.35}, 0}, 4);
  expect_determinants({{4, 2, {}, 0.3, 0.5}, 0}, 4);
  expect_determinants({{2, 2, {1}, 0.8, 0.9}, 0.1}, 7);
}

std::vector<Json> two_flavour_rows(bool is_8x8) {
  std::vector<Json> rows = reference_rows([&](const Json& row) {
    return row.at("parameters").at("model") == "qed" && row.at("parameters").contains("flavours") &&
           (row.at("parameters").at("lattice").at(0) == 8) == is_8x8;
  });
  for (Json& row : rows) row["parameters"]["representation"] = "flux";
  return rows;
}

class TwoFlavourReference : public testing::TestWithParam<Json> {};
TEST_P(TwoFlavourReference, Row) {
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.01, 2000);
}
INSTANTIATE_TEST_SUITE_P(OnePerCent, TwoFlavourReference, testing::ValuesIn(two_flavour_rows(false)));

// Its sign is so small that 1% in the density would take half an hour.
TEST(LongTwoFlavours, MatchTheRowOn8x8) {
  const Json row = two_flavour_rows(true).at(0);
  expect_values(row.at("parameters"), sampled_values(row), 0.02, 20'000);
}

TEST(TwoFlavours, HaveADensityThatIsOddInMuAndSaturates) {
  const auto density = [](double mu) {
    return sample(TwoFlavours{{6, 6, {1}, 0.1, mu}, 1}.config(), 5000).observables.at("isospin_density");
  };
  EXPECT_TRUE(agrees(density(0), {0}, 0.005));
  const Estimate positive = density(0.5);
  EXPECT_GT(positive.mean, 0.2);
  EXPECT_TRUE(agrees(density(-0.5), {-*positive.mean, *positive.error}, 0.01));
  EXPECT_TRUE(agrees(density(2), {1}, 0.001));
  EXPECT_TRUE(agrees(density(-500), {-1}, 0.001));
}

}  // namespace
}  // namespace mdp::test
