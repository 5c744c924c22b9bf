// Multicanonical sampling, and the observables that are measured on request.
#include <gmock/gmock.h>

#include <Eigen/Dense>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

class MulticanonicalReference : public testing::TestWithParam<Json> {};
TEST_P(MulticanonicalReference, Row) {
  Json config = GetParam().at("parameters");
  config["sampling"] = "multicanonical";
  expect_values(config, sampled_values(GetParam()), 0.03, 4000);
}
INSTANTIATE_TEST_SUITE_P(ThreePerCent, MulticanonicalReference,
                         testing::ValuesIn(reference_rows([](const Json& row) {
                           const Json& point = row.at("parameters");
                           return point.at("model") == "strong-coupling" &&
                                  point.value("group", "").starts_with("SU");
                         })));

/// With one line across each axis of space, Z(μ) = Z_0 + 2 Z_1 cosh(NTμ) + 2 Z_2 cosh(2NTμ).
TEST(Multicanonical, GivesTheCanonicalSumsThatTheSolverImplies) {
  Json config = {
      {"model", "strong-coupling"}, {"group", "SU(3)"}, {"lattice", {2, 6}}, {"mass", 0.2}, {"gamma", 1.3}};
  Eigen::Matrix3d fugacities;
  Eigen::Vector3d sums;
  for (int i = 0; i < 3; ++i) {
    const double mu = config["mu"] = 0.15 * i;
    fugacities.row(i) << 1, 2 * std::cosh(18 * mu), 2 * std::cosh(36 * mu);
    sums[i] = *solve(config).observables.at("partition_function").mean;
  }
  const Eigen::Vector3d z = fugacities.inverse() * sums;
  config["sampling"] = "multicanonical";
  const PointResult result = sample(config, 50'000);
  EXPECT_TRUE(agrees(result.sectors.at(1).log_z, {std::log(z[1] / z[0])}, 0.02));
  EXPECT_TRUE(agrees(result.sectors.at(2).log_z, {std::log(z[2] / z[0])}, 0.02));
  EXPECT_TRUE(agrees(result.observables.at("baryon_mass"), {-std::log(z[1] / z[0]) / 6}, 0.005));
}

// Neither a direct chain nor one with flux has that layer.
TEST(Multicanonical, MeasuresNothingInTheStraightLayer) {
  const Json config = {{"model", "strong-coupling"},
                       {"group", "SU(3)"},
                       {"lattice", {4, 4, 8}},
                       {"mass", 0.1},
                       {"gamma", 1.2},
                       {"mu", 0.42},
                       {"chains", 2},
                       {"sampling", "multicanonical"}};
  const PointResult result = sample(config, 30'000);
  EXPECT_GT(result.moves.at("straight_layer").accepted, 1000U);

  Json direct = config;
  direct.update({{"sampling", "direct"}, {"start", "full"}});
  const Expectations dense = values_of(sample(direct, 30'000));
  expect_agreement(result, "baryon_density_abs", dense.at("baryon_density_abs"), 0.001);
  expect_agreement(result, "sign", dense.at("sign"), 0.015);

  Json with_flux = config;
  with_flux.update({{"model", "qcd"}, {"beta", 1e-6}});
  expect_agreement(result, "transition_mu", values_of(sample(with_flux, 30'000)).at("transition_mu"), 3e-4);
}

TEST(Multicanonical, BoundsWhatRestsOnRareEvents) {
  // At this mass, a run sees a baryon hop through space only a few times.
  const Json config = {{"model", "strong-coupling"},
                       {"group", "SU(3)"},
                       {"lattice", {4, 4}},
                       {"mass", 1},
                       {"mu", 0.1},
                       {"measure", {"hops"}},
                       {"sampling", "multicanonical"}};
  const double exact = *solve(config).observables.at("spatial_baryon_hops").mean;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const PointResult result = sample(config, 4000, seed);
    EXPECT_TRUE(agrees(result.observables.at("spatial_baryon_hops"), {exact}, 0.002));
    EXPECT_TRUE(result.observables.at("spatial_baryon_hops").is_bound);
    EXPECT_FALSE(result.observables.at("temporal_dimers").is_bound);
  }
}

PointResult near_the_transition(const char* start, const char* sampling, std::uint64_t sweeps) {
  return sample({{"model", "strong-coupling"},
                 {"group", "SU(3)"},
                 {"lattice", {4, 4, 2, 4}},
                 {"mass", 0.1},
                 {"mu", 0.63},
                 {"chains", 2},
                 {"start", start},
                 {"sampling", sampling}},
                sweeps);
}

TEST(LongMulticanonical, ForgetsWhereItStarted) {
  const PointResult empty = near_the_transition("empty", "multicanonical", 150'000);
  const PointResult full = near_the_transition("full", "multicanonical", 80'000);
  EXPECT_GE(empty.round_trips, 20U);
  EXPECT_TRUE(agrees(full.observables.at("baryon_density"), values_of(empty).at("baryon_density"), 0.1));
}

TEST(DenseMatter, ChainsThatRememberTheirStartWarn) {
  EXPECT_THAT(near_the_transition("empty", "direct", 1000).warnings,
              testing::Contains(testing::HasSubstr("stuck in the vacuum")));
  EXPECT_THAT(near_the_transition("full", "direct", 1000).warnings,
              testing::Contains(testing::HasSubstr("stuck in dense matter")));
  EXPECT_THAT(near_the_transition("empty", "multicanonical", 100).warnings,
              testing::Contains(testing::HasSubstr("round trips")));
}

}  // namespace
}  // namespace mdp::test
