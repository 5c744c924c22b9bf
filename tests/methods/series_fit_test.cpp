#include "methods/expansion/series_fit.hpp"

#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "core/stream.hpp"
#include "methods/expansion/signs.hpp"

namespace mdp::internal {
namespace {

constexpr Fall kUsualFall{0, 0.25};
const std::vector<double> kThreeRungs = {1, 0.125, 2};
const std::vector<double> kFiveRungs = {1, 0.125, 0.5, 1.5, 2};

/// Of a function of u = (1 − λ)/2.
template <class Function>
std::vector<Rung> rungs_on(const std::vector<double>& fugacities, double error, Function function) {
  std::vector<Rung> rungs;
  rungs.reserve(fugacities.size());
  for (const double fugacity : fugacities)
    rungs.push_back({fugacity, {function((1 - fugacity) / 2), error, std::nullopt}});
  return rungs;
}

TEST(SeriesFit, GivesEachOrderOfAPolynomial) {
  const SeriesFit fit =
      continue_to_sign(rungs_on(kFiveRungs, 1e-9, [](double u) { return 5 + u + 0.1 * u * u; }), kUsualFall);
  ASSERT_EQ(fit.evidence.orders.size(), 5U);
  EXPECT_DOUBLE_EQ(*fit.evidence.orders[0].mean, 5);
  for (const std::size_t order : {2, 3, 4}) EXPECT_NEAR(*fit.evidence.orders[order].mean, 6.1, 1e-10);
  EXPECT_NEAR(*fit.value.mean, 6.1, *fit.value.error);
}

TEST(SeriesFit, IntegratesADensityFromMinusOneToOne) {
  const SeriesFit fit =
      integrate_to_sign(rungs_on(kThreeRungs, 1e-9, [](double u) { return 40 + 4 * u; }), 0);
  EXPECT_NEAR(*fit.evidence.orders[1].mean, 84, 1e-9);
  EXPECT_NEAR(*fit.value.mean, 84, *fit.value.error);
}

TEST(SeriesFit, FollowsTheTrendOfTheDensity) {
  const Fall fall = fall_of_observables(rungs_on(kThreeRungs, 1e-9, [](double u) { return 40 + 12 * u; }), 0);
  EXPECT_NEAR(fall.trend, 0.3, 0.01);
  // Two rungs fix the first term alone.
  const SeriesFit fit =
      continue_to_sign(rungs_on({1, 0.125}, 1e-9, [](double u) { return u / (1 - 0.3 * u); }), fall);
  EXPECT_NEAR(*fit.value.mean, 1 / 0.7, 0.01);
  EXPECT_GT(fit.evidence.truncation, 0.1);
}

// Sites that hold at most one carrier, with an attraction that hides this in the second term.
TEST(SeriesFit, AllowsForLaterTermsOfCrowdedCarriers) {
  constexpr double kCrowding = 0.2;
  const auto density = [](double u) { return 40 * std::exp(-2 * kCrowding * u) / (1 - 2 * kCrowding * u); };
  const auto observable = [&](double u) { return u * density(u); };
  const auto pull = [&](double crowding) {
    const Fall fall = fall_of_observables(rungs_on(kThreeRungs, 1, density), crowding);
    const Estimate found = continue_to_sign(rungs_on(kThreeRungs, 1e-3, observable), fall).value;
    return std::abs(*found.mean - observable(1)) / *found.error;
  };
  EXPECT_LT(pull(kCrowding), 1);
  EXPECT_GT(pull(0), 2);
}

TEST(SeriesFit, HasATruncationErrorThatCoversAGeometricSeries) {
  for (const double ratio : {-0.6, -0.3, 0.1, 0.3, 0.5, 0.6}) {
    const auto series = [=](double u) { return u / (1 - ratio * u); };
    const SeriesFit three = continue_to_sign(rungs_on(kThreeRungs, 1e-7, series), kUsualFall);
    const SeriesFit five = continue_to_sign(rungs_on(kFiveRungs, 1e-7, series), kUsualFall);
    for (const SeriesFit& fit : {three, five}) {
      EXPECT_NEAR(*fit.value.mean, series(1), 2.5 * *fit.value.error) << ratio;
      EXPECT_NEAR(fit.evidence.truncation, *fit.value.error, 1e-4) << ratio;
    }
    EXPECT_LT(*five.value.error, 0.6 * *three.value.error) << ratio;
  }
}

TEST(SeriesFit, ProvesThatASeriesWithAPoleBeforeTheSignDiverges) {
  EXPECT_TRUE(
      continue_to_sign(rungs_on(kFiveRungs, 1e-5, [](double u) { return u / (1 - 1.1 * u); }), kUsualFall)
          .diverges);
}

TEST(SeriesFit, DoesNotDependOnTheUnit) {
  const auto fit_in = [](double unit) {
    return continue_to_sign(
               rungs_on(kThreeRungs, 0.01 * unit, [=](double u) { return unit * std::exp(u / 2); }),
               kUsualFall)
        .value;
  };
  for (const double unit : {1e-200, 1e200}) {
    EXPECT_NEAR(*fit_in(unit).mean / unit, *fit_in(1).mean, 1e-12);
    EXPECT_NEAR(*fit_in(unit).error / unit, *fit_in(1).error, 1e-12);
  }
}

TEST(SeriesFit, HasHonestErrorsOnNoisyTermsOfTheExpectedSize) {
  constexpr int kTrials = 500;
  Stream stream(1);
  boost::random::normal_distribution<double> normal;
  for (const double noise : {0.003, 0.03}) {
    double squares = 0;
    for (int trial = 0; trial < kTrials; ++trial) {
      const std::array terms = {0.25 * normal(stream), 0.0625 * normal(stream), 0.0156 * normal(stream)};
      const auto series = [&](double u) { return u * (1 + u * (terms[0] + u * (terms[1] + u * terms[2]))); };
      const Estimate found =
          continue_to_sign(
              rungs_on(kThreeRungs, noise, [&](double u) { return series(u) + noise * normal(stream); }),
              kUsualFall)
              .value;
      squares += std::pow((*found.mean - series(1)) / *found.error, 2);
    }
    EXPECT_NEAR(std::sqrt(squares / kTrials), 0.9, 0.2) << noise;
  }
}

TEST(Signs, HaveAnErrorThatReachesAsFarAsTheLogarithms) {
  PointResult point;
  point.parameters.lattice = {10, 10};
  set_signs({-170, 3, std::nullopt}, point);
  const Estimate sign = point.observables.at("sign");
  EXPECT_NEAR(std::log(*sign.mean + 4 * *sign.error), -170 + 4 * 3, 1e-9);
  EXPECT_TRUE(sign.is_bound && point.diagnostics.empty());
  EXPECT_DOUBLE_EQ(*point.observables.at("delta_f").mean, 1.7);
  set_signs({-1000, 3, std::nullopt}, point);
  EXPECT_FALSE(point.observables.at("sign").mean);
  EXPECT_EQ(point.diagnostics.at(0).code, "sign_out_of_range");
}

}  // namespace
}  // namespace mdp::internal
