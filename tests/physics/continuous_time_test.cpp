#include <cmath>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

class ContinuousTimeReference : public testing::TestWithParam<Json> {};
INSTANTIATE_TEST_SUITE_P(ThreePerMille, ContinuousTimeReference,
                         testing::ValuesIn(reference_rows([](const Json& row) {
                           return row.at("method") == "diagonalisation";
                         })));

TEST_P(ContinuousTimeReference, Row) {
  const PointResult solved = solve(GetParam().at("parameters"));
  for (const auto& item : GetParam().at("values").items())
    EXPECT_NEAR(solved.observables.at(item.key()).mean.value(), item.value(), 5e-10) << item.key();
  expect_values(GetParam().at("parameters"), sampled_values(GetParam()), 0.003, 4000);
}

/// The same physics on that many time slices.
Json on_slices(Json config, int slices) {
  const double gamma = std::sqrt(config["temperature"].get<double>() * slices);
  config.erase("temperature");
  config["lattice"].push_back(slices);
  config.update({{"model", "strong-coupling"},
                 {"gamma", gamma},
                 {"mass", config["mass"].get<double>() / gamma},
                 {"mu", config["mu"].get<double>() / (gamma * gamma)}});
  return config;
}

// The leading difference is of order 1/N_t, so a line through two long lattices meets the limit.
TEST(LongContinuousTime, IsTheLimitOfLongLattices) {
  const Json config = {{"model", "continuous-time"}, {"group", "SU(3)"}, {"lattice", {4}},
                       {"temperature", 1},           {"mass", 0.2},      {"mu", 0.4}};
  const PointResult limit = solve(config);
  const PointResult coarse = sample(on_slices(config, 64), 40'000);
  const PointResult fine = sample(on_slices(config, 256), 40'000);
  EXPECT_LT(fine.observables.at("baryon_density").tau_int, 10);
  for (const std::string name : {"condensate", "susceptibility", "baryon_density"}) {
    const auto part = [&](const PointResult& run, double weight) {
      const double factor = weight * (name == "condensate" ? run.parameters.gamma : 1);
      return Expected{factor * run.observables.at(name).mean.value(),
                      factor * run.observables.at(name).error.value()};
    };
    const Expected a = part(fine, 4.0 / 3);
    const Expected b = part(coarse, -1.0 / 3);
    const double exact = limit.observables.at(name).mean.value();
    EXPECT_TRUE(agrees({a.value + b.value, std::hypot(a.error, b.error), {}}, {exact}, 0.02 * exact)) << name;
  }
}

// From the program dla of issp-center-dev/dsqss, for spin 3/2 and Jxy = 1/3.
TEST(ContinuousTime, AgreesWithDirectedLoopsForSpins) {
  expect_values({{"model", "continuous-time"},
                 {"group", "U(3)"},
                 {"lattice", {8, 8, 8}},
                 {"temperature", 1.5},
                 {"mass", 0}},
                {{"susceptibility", {222.1, 0.7}}, {"energy", {-1.5985, 0.0007}}}, 0.005, 1000);
}

// Every spin has some ten hops here, and the plane has a layer above the true one.
TEST(ColdMatter, MatchesTheSolverOnBothSidesOfTheOnset) {
  const std::vector<Json> points = {
      {{"group", "SU(3)"}, {"lattice", {2, 2}}, {"temperature", 0.1}, {"mass", 0.05}, {"mu", 0.575}},
      {{"group", "SU(3)"}, {"lattice", {2, 2}}, {"temperature", 0.2}, {"mass", 0}, {"mu", -0.55}},
      {{"group", "SU(4)"}, {"lattice", {2}}, {"temperature", 0.1}, {"mass", 0.6}, {"mu", 0.88}}};
  for (Json config : points) {
    config["model"] = "continuous-time";
    const PointResult solved = solve(config);
    Expectations expected;
    for (const char* name : {"condensate", "susceptibility", "energy", "baryon_density"})
      expected[name] = {solved.observables.at(name).mean.value()};
    EXPECT_NEAR(std::abs(expected["baryon_density"].value), 0.5, 0.45) << config;
    config["sampling"] = "multicanonical";
    expect_values(config, expected, 0.01, 1000);
  }
}

TEST(ColdMatter, MatchesTheSolverInDirectChains) {
  const Json config = {{"model", "continuous-time"}, {"group", "SU(3)"}, {"lattice", {4}},
                       {"temperature", 0.2},         {"mass", 0.3},      {"mu", -0.55}};
  const PointResult solved = solve(config);
  Expectations expected;
  for (const char* name : {"condensate", "energy", "baryon_density"})
    expected[name] = {solved.observables.at(name).mean.value()};
  expect_values(config, expected, 0.01, 2000);
  EXPECT_GT(sample(config, 100).moves.at("cold_line").accepted, 100);
}

TEST(ColdMatter, MakesRoundTripsThroughEveryShape) {
  const PointResult result = sample({{"model", "continuous-time"},
                                     {"group", "SU(3)"},
                                     {"lattice", {4, 4, 4}},
                                     {"temperature", 0.15},
                                     {"mass", 0.05},
                                     {"sampling", "multicanonical"},
                                     {"chains", 2}},
                                    6000);
  EXPECT_TRUE(result.warnings.empty());
  EXPECT_GT(result.round_trips, 40);
  // Half filling is a slab with two faces of 16 links, in 12 places. Each link costs about N/8T.
  const double depth = *result.sectors.at(64).log_z.mean / 2 - *result.sectors.at(32).log_z.mean;
  EXPECT_NEAR(depth, 32 * 3 / (8 * 0.15) - std::log(12), 3);
}

TEST(ContinuousTime, HoldsWhereCellsOverflowAndLinesAreLong) {
  const Json config = {{"model", "continuous-time"}, {"group", "SU(5)"}, {"lattice", {2}},
                       {"temperature", 0.05},        {"mass", 2},        {"mu", 0.5}};
  const PointResult solved = solve(config);
  Expectations expected;
  for (const char* name : {"condensate", "energy"})
    expected[name] = {solved.observables.at(name).mean.value()};
  expect_values(config, expected, 0.002, 200);
}

}  // namespace
}  // namespace mdp::test
