#include "support/sampling.hpp"

namespace mdp::test {
namespace {

Json dimers(const std::vector<int>& lattice, double mass) {
  return {{"model", "strong-coupling"}, {"group", "U(1)"}, {"lattice", lattice}, {"mass", mass}};
}

// From the counts of OEIS A302235 and A192437.
TEST(Published, MasslessSusceptibilityOfU1) {
  expect_values(dimers({4, 4}, 0), {{"susceptibility", {29.0 / 17}}}, 0.001);
  expect_values(dimers({4, 4, 4}, 0), {{"susceptibility", {4.4644242}}}, 0.001);
}

// Kong, cond-mat/0610690. The correlation length is about one site, so 32×32 is the infinite plane.
TEST(Published, MonomerDensityOfThePlane) {
  expect_values(dimers({32, 32}, 0.5), {{"condensate", {0.36187689}}}, 0.0003);
}

TEST(Published, ATinyMassGivesTheMasslessSusceptibility) {
  const double mass = 1e-7;
  const PointResult point = sample(dimers({4, 4, 4}, mass), 50'000);
  EXPECT_TRUE(agrees(point.observables.at("susceptibility"), {4.4644242}, 0.02));
  EXPECT_TRUE(agrees(point.observables.at("condensate"), {2 * mass * 4.4644242}, 2 * mass * 0.02));
}

}  // namespace
}  // namespace mdp::test
