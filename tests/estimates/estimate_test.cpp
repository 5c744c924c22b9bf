#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>

#include "core/stream.hpp"
#include "estimates/assessment.hpp"
#include "estimates/function_of_means.hpp"
#include "estimates/quoted_error.hpp"
#include "estimates/ratio_estimate.hpp"

namespace mdp::internal {
namespace {

/// A Gaussian process of unit variance with Γ(t) = ρᵗ, so that τ_int = (1 + ρ)/(2 (1 − ρ)).
class Autoregression {
 public:
  Autoregression(double tau_int, Stream stream)
      : rho_((2 * tau_int - 1) / (2 * tau_int + 1)), stream_(stream), value_(normal_(stream_)) {}
  double operator()() { return value_ = rho_ * value_ + std::sqrt(1 - rho_ * rho_) * normal_(stream_); }

 private:
  double rho_;
  Stream stream_;
  std::normal_distribution<double> normal_;
  double value_;
};

/// Four chains, each filled by fill(series, chain).
RatioEstimate estimate(const std::function<void(RatioSeries&, int)>& fill) {
  std::vector<RatioSeries> series(4);
  std::vector<const RatioSeries*> chains;
  for (RatioSeries& one : series) {
    fill(one, static_cast<int>(chains.size()));
    chains.push_back(&one);
  }
  return estimate_ratio(chains);
}

RatioEstimate estimate_plain(
    double tau_int, int samples, std::uint64_t seed,
    const std::function<double(int, int)>& offset = [](int, int) { return 0.0; }) {
  return estimate([&](RatioSeries& series, int chain) {
    Autoregression noise(tau_int, Stream(seed, "", chain));
    for (int t = 0; t < samples; ++t) series.push(noise() + offset(chain, t), 1);
  });
}

bool has_warning(const RatioEstimate& ratio) {
  return ratio.chains_disagree || ratio.drifts || ratio.rests_on_rare_events;
}

TEST(RatioEstimate, FindsAKnownAutocorrelation) {
  constexpr int kSeeds = 200;
  for (const double tau_int : {0.5, 3.0, 25.0}) {
    double squared_pulls = 0;
    double taus = 0;
    int warnings = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const RatioEstimate ratio = estimate_plain(tau_int, 3000, seed);
      squared_pulls += std::pow(*ratio.mean / *ratio.error, 2) / kSeeds;
      taus += *ratio.tau_int / kSeeds;
      warnings += has_warning(ratio) ? 1 : 0;
    }
    EXPECT_NEAR(std::sqrt(squared_pulls), 1, 0.2) << tau_int;  // four standard errors
    EXPECT_NEAR(taus / tau_int, 1, 0.15) << tau_int;
    EXPECT_EQ(warnings, 0) << tau_int;
  }
}

TEST(RatioEstimate, CoversASignWeightedMean) {
  // σ = sign(x + 0.3) and O = 2 + x, so ⟨Oσ⟩/⟨σ⟩ = 2 + 2 φ(0.3)/erf(0.3/√2).
  const double exact = 2 + 2 * std::exp(-0.045) / std::sqrt(2 * M_PI) / std::erf(0.3 / std::sqrt(2));
  constexpr int kSeeds = 200;
  double squared_pulls = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const RatioEstimate ratio = estimate([&](RatioSeries& series, int chain) {
      Autoregression noise(5, Stream(seed, "", chain));
      for (int t = 0; t < 5000; ++t) {
        const double x = noise();
        const double sign = x > -0.3 ? 1 : -1;
        series.push((2 + x) * sign, sign);
      }
    });
    squared_pulls += std::pow((*ratio.mean - exact) / *ratio.error, 2) / kSeeds;
  }
  EXPECT_NEAR(std::sqrt(squared_pulls), 1, 0.2);
}

TEST(RatioEstimate, SeesASlowModeOfSmallAmplitude) {
  // The slow mode has 1% of the variance, and twice the fast one's share of τ_int.
  constexpr int kSeeds = 20;
  double tau_int = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const RatioEstimate ratio = estimate([&](RatioSeries& series, int chain) {
      Autoregression fast(0.5, Stream(seed, "fast", chain));
      Autoregression slow(100, Stream(seed, "slow", chain));
      for (int t = 0; t < 30'000; ++t) series.push(fast() + 0.1 * slow(), 1);
    });
    tau_int += *ratio.tau_int / kSeeds;
  }
  EXPECT_NEAR(tau_int, 1.5, 0.25);
}

TEST(RatioEstimate, KeepsItsPrecisionOnALargeMean) {
  const RatioEstimate plain = estimate_plain(2, 5000, 1);
  const RatioEstimate offset = estimate_plain(2, 5000, 1, [](int, int) { return 1e9; });
  EXPECT_NEAR(*offset.error / *plain.error, 1, 1e-3);
  EXPECT_NEAR(*offset.tau_int / *plain.tau_int, 1, 1e-3);
}

TEST(RatioEstimate, CombinesChainsOfDifferentLengths) {
  const RatioEstimate ratio = estimate([](RatioSeries& series, int chain) {
    Autoregression noise(0.5, Stream(1, "", chain));
    for (int t = 0; t < (chain == 0 ? 3 : 10'000 * chain); ++t) series.push(noise(), 1);
  });
  EXPECT_NEAR(*ratio.error * std::sqrt(60'003), 1, 0.25);
}

TEST(RatioEstimate, GivesNoErrorWhereThereIsNone) {
  const RatioEstimate constant = estimate([](RatioSeries& series, int) {
    for (int t = 0; t < 1000; ++t) series.push(0.1, 0.3);
  });
  EXPECT_EQ(constant.error, 0);
  EXPECT_FALSE(has_warning(constant));

  RatioSeries single;
  single.push(1, 1);
  EXPECT_FALSE(estimate_ratio({&single}).error);
  single.push(1, -1);
  EXPECT_FALSE(estimate_ratio({&single}).mean);
}

TEST(Diagnostics, NoticeAStuckChain) {
  const RatioEstimate ratio = estimate_plain(1, 5000, 1, [](int chain, int) { return chain == 2 ? 0.3 : 0; });
  EXPECT_TRUE(ratio.chains_disagree);
  EXPECT_GT(*ratio.error, 0.06);
}

TEST(Diagnostics, NoticeADrift) {
  EXPECT_TRUE(estimate_plain(1, 5000, 1, [](int, int t) { return 3 * std::exp(-t / 100.0); }).drifts);
  EXPECT_TRUE(estimate_plain(1, 5000, 1, [](int, int t) { return t * 1e-4; }).drifts);
}

TEST(Diagnostics, NoticeRareEvents) {
  EXPECT_TRUE(
      estimate_plain(1, 5000, 1, [](int, int t) { return t == 2000 ? 1e3 : 0; }).rests_on_rare_events);
}

TEST(Diagnostics, TakeNoEventAmongEqualValuesForADrift) {
  EXPECT_FALSE(estimate([](RatioSeries& series, int chain) {
                 for (int t = 0; t < 3000; ++t) series.push(chain == 0 && t == 5 ? 0.3 : 0.7, 1);
               }).drifts);
}

TEST(Diagnostics, NameWhatIsDerivedFromADoubtfulValue) {
  const RatioEstimate spike =
      estimate_plain(1, 5000, 1, [](int chain, int t) { return chain == 0 && t == 2000 ? 1e4 : 0; });
  const RatioEstimate calm = estimate_plain(1, 5000, 1);
  PointResult result;
  assess({{"spike", spike},
          {"expected_spike", spike, Weighting::kPlain, 1},
          {"calm", calm},
          {"derived", calm, Weighting::kPlain, 0, true, {"calm", "spike"}}},
         std::nullopt, result);
  ASSERT_EQ(result.diagnostics.size(), 1U);
  EXPECT_EQ(result.diagnostics[0].code, "rare_events");
  EXPECT_EQ(result.diagnostics[0].observables, (std::vector<std::string>{"spike", "derived"}));
}

TEST(QuotedError, CoversASignThatWasResolvedByLuck) {
  const auto error_at = [](double sign) {
    RatioEstimate of_sign;
    of_sign.mean = sign;
    RatioEstimate value = of_sign;
    value.mean = 1 / sign;
    value.error = *value.mean * *(of_sign.error = 0.01) / sign;
    PointResult result;
    assess({{"sign", of_sign}, {"value", value, Weighting::kSigned}}, std::nullopt, result);
    return *result.observables.at("value").error;
  };
  for (const double sign : {0.041, 0.05, 0.07})
    EXPECT_NEAR(1 / sign + 5 * error_at(sign), 1 / (sign - 0.03), 1e-9);
  EXPECT_DOUBLE_EQ(error_at(0.1), 1);
}

TEST(QuotedError, CoversAFewEventsOfUnknownSize) {
  // Six events are expected, and each lasts for 40 samples, which is more than a bin.
  constexpr double kRate = 6.0 / (4 * 3000);
  int far_by_noise = 0;
  int far_as_quoted = 0;
  for (int seed = 0; seed < 500; ++seed) {
    const RatioEstimate ratio = estimate([&](RatioSeries& series, int chain) {
      Stream stream(seed, "", chain);
      for (int t = -40, left = 0; t < 3000; ++t, --left) {
        if (stream.uniform() < kRate) left = 40;
        if (t >= 0) series.push(left > 0 ? 1 : 0, 1);
      }
    });
    if (*ratio.mean == 0) continue;
    const double gap = std::abs(*ratio.mean - (1 - std::pow(1 - kRate, 40)));
    far_by_noise += gap > 4 * *ratio.error ? 1 : 0;
    far_as_quoted += gap > 4 * *with_quoted_error(ratio).error ? 1 : 0;
  }
  EXPECT_GT(far_by_noise, 2);
  EXPECT_LE(far_as_quoted, 1);
}

TEST(QuotedError, LeavesGaussianNoiseAloneAndMarksABound) {
  const RatioEstimate ratio = estimate_plain(3, 3000, 1);
  EXPECT_NEAR(*with_quoted_error(ratio).error / *ratio.error, 1, 0.01);
  EXPECT_FALSE(with_quoted_error(ratio, *ratio.error / 2).is_bound);
  EXPECT_EQ(with_quoted_error(ratio, 1).error, 1);
  EXPECT_TRUE(with_quoted_error(ratio, 1).is_bound);
}

TEST(Bins, KeepEverySampleInBoundedMemory) {
  Bins bins(8, 1);
  for (int t = 1; t <= 1000; ++t) {
    bins.add(0, t);
    bins.end_sample();
    ASSERT_LE(bins.column(0).size(), 8U);
  }
  EXPECT_EQ(bins.bin_size(), 128U);
  EXPECT_EQ(bins.column(0).front(), 128 * 129 / 2);
  EXPECT_EQ(std::accumulate(bins.column(0).begin(), bins.column(0).end(), 0.0), 1000 * 1001 / 2);
}

TEST(FunctionOfMeans, HasTheErrorAndAutocorrelationOfWhatDoesNotCancel) {
  // Both columns carry one large, fast noise. Their quotient keeps only a slow one, whose τ_int is 4.5.
  Stream stream(1);
  JointSeries series(2);
  double slow = 0;
  constexpr int kSamples = 200'000;
  for (int i = 0; i < kSamples; ++i) {
    const double shared = 1 + stream.uniform();
    slow = 0.8 * slow + 0.006 * std::sqrt(12) * (stream.uniform() - 0.5);
    series.push(std::array{2 * shared + 3 * slow, shared});
  }
  const RatioEstimate found = estimate_function({&series}, [](auto means) { return std::log(means[0]); });
  const double error = 0.01 * std::sqrt(2 * 4.5 / kSamples);
  EXPECT_NEAR(*found.mean, std::log(2), 4 * error);
  EXPECT_NEAR(*found.error / error, 1, 0.2);
  EXPECT_NEAR(*found.tau_int / 4.5, 1, 0.4);
  EXPECT_FALSE(estimate_function({&series}, [](auto means) { return std::log(means[0] - 1.9999); }).mean);
}

}  // namespace
}  // namespace mdp::internal
