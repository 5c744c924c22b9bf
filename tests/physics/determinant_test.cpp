// Hybrid Monte Carlo against the reference rows, the solvers and the flux representation.
#include <gmock/gmock.h>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

/// Every row with fermions and a gauge field that has a mass and no μ.
std::vector<Json> determinant_rows() {
  std::vector<Json> rows = reference_rows([](const Json& row) {
    const Json& point = row.at("parameters");
    return (point.at("model") == "qed" || point.at("model") == "qcd") && !point.contains("representation") &&
           point.at("mass") > 0 && point.value("mu", 0.0) == 0;
  });
  for (Json& row : rows) {
    row["parameters"]["representation"] = "determinant";
    for (const char* name : {"loop_fraction", "isospin_density"}) row["values"].erase(name);
  }
  return rows;
}

/// Su3FluxAndDeterminant tries the determinant in such cases too, and faster.
bool is_slow_with_the_determinant(const Json& point) {
  const std::size_t dimensions = point.at("lattice").size();
  return dimensions == 4 || (dimensions == 3 && point.value("group", "") == "SU(3)");
}

class DeterminantReference : public testing::TestWithParam<Json> {};
TEST_P(DeterminantReference, Row) {
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.01, 150);
}
INSTANTIATE_TEST_SUITE_P(OnePerCent, DeterminantReference,
                         testing::ValuesIn(split_rows(determinant_rows(), is_slow_with_the_determinant,
                                                      false)));
INSTANTIATE_TEST_SUITE_P(Long, DeterminantReference,
                         testing::ValuesIn(split_rows(determinant_rows(), is_slow_with_the_determinant,
                                                      true)));

Json determinant_config(const char* group, const std::vector<int>& lattice, double beta, double mass) {
  return {{"model", "qcd"}, {"representation", "determinant"},
          {"group", group}, {"lattice", lattice},
          {"beta", beta},   {"mass", mass}};
}

auto has_code(const char* code) { return testing::Contains(testing::Field(&Diagnostic::code, code)); }

TEST(Determinant, TunesItsStepAndKeepsTheMeasure) {
  for (const double mass : {0.02, 0.2}) {
    const PointResult point = sample(determinant_config("SU(2)", {4, 4, 4}, 2, mass), 500);
    EXPECT_NEAR(*point.observables.at("acceptance").mean, 0.82, 0.08) << mass;
    EXPECT_TRUE(agrees(point.observables.at("exp_minus_dh"), {1}, 0.03)) << mass;
    EXPECT_GT(*point.observables.at("solver_iterations").mean, 100);
    EXPECT_THAT(point.warnings, testing::IsEmpty());
  }
}

TEST(Determinant, AllowsForUnstableTrajectoriesInTheErrorOfTheBoltzmannFactor) {
  const PointResult point = sample(determinant_config("U(1)", {4, 4}, 1, 0.1), 2000);
  const MoveCount& unstable = point.moves.at("unstable_trajectory");
  const double share = static_cast<double>(unstable.accepted) / static_cast<double>(unstable.attempts);
  const Estimate& factor = point.observables.at("exp_minus_dh");
  EXPECT_GT(unstable.accepted, 100U);
  EXPECT_GT(*factor.error, share);
  EXPECT_EQ(factor.is_bound, *factor.error < std::sqrt(2) * share);
  EXPECT_TRUE(agrees(point.observables.at("exp_minus_dh"), {1}, 0.12));
}

TEST(Determinant, IsExactWithMassPreconditioning) {
  const Json config = determinant_config("SU(3)", {4, 2}, 3, 0.02);
  const PointResult solved = solve(config);
  expect_values(config,
                {{"condensate", {*solved.observables.at("condensate").mean}},
                 {"plaquette", {*solved.observables.at("plaquette").mean}}},
                0.015, 100);
}

TEST(Determinant, HasTheAnisotropiesOfFlux) {
  Json config = determinant_config("SU(2)", {2, 2, 4}, 0.8, 0.4);
  config.update({{"gamma", 1.4}, {"gauge_anisotropy", 1.6}, {"representation", "flux"}});
  const PointResult flux = sample(config, 8000);
  Expectations expected;
  for (const char* name : {"condensate", "plaquette"})
    expected[name] = {*flux.observables.at(name).mean, *flux.observables.at(name).error};
  config["representation"] = "determinant";
  expect_values(config, expected, 0.01, 200);
}

TEST(Determinant, WarnsOfFrozenTopology) {
  EXPECT_THAT(sample(determinant_config("U(1)", {16, 16}, 12, 0.05), 100).diagnostics,
              has_code("topology_frozen"));
  EXPECT_THAT(sample(determinant_config("U(1)", {16, 16}, 1, 0.05), 100).diagnostics,
              testing::Not(has_code("topology_frozen")));
}

TEST(Determinant, WarnsOfAStepThatWasNotTuned) {
  Json config = determinant_config("SU(3)", {4, 4, 4}, 1, 0.1);
  config.update(
      {{"thermalization", 0}, {"gamma", 30}, {"gauge_anisotropy", 1}, {"mass", 0.003}, {"chains", 1}});
  EXPECT_THAT(sample(config, 8).diagnostics, has_code("low_acceptance"));
}

}  // namespace
}  // namespace mdp::test
