#include "quarks/multicanonical/sector_weights.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/stream.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

TEST(SectorJourneys, CountsWalksThatCrossOrMeet) {
  SectorJourneys journeys(4);
  const auto walk = [&](std::initializer_list<int> path) {
    for (const int baryons : path) journeys.pass_through(baryons);
    const SectorJourneys::Counts counts = journeys.take_counts();
    return std::pair<int, int>(counts.crossings, counts.meetings);
  };
  EXPECT_EQ(walk({2, 3, 4, 3, 2, 1, 2, 3, 4}), std::pair(0, 0));
  EXPECT_EQ(walk({3, 2, 1, 0, 1, 0}), std::pair(1, 0));
  journeys.jump_from(0);
  EXPECT_EQ(walk({4, 3, 2, 3, 4}), std::pair(0, 0));
  journeys.jump_from(4);
  EXPECT_EQ(walk({1, 2, 1}), std::pair(0, 0));
  EXPECT_EQ(walk({0, 1, 2, 1, 0}), std::pair(0, 1));
}

constexpr int kFull = 16;
double log_z_of_valley(int baryons) { return -0.2 * baryons * (kFull - baryons); }

SectorWeights learn_valley(std::uint64_t seed) {
  SectorWeights weights(kFull);
  Stream stream(seed);
  int baryons = 0;
  for (int pass = 0; pass < 4000; ++pass) {
    for (int i = 0; i < kFull; ++i) {
      const int next = baryons + 2 * stream.below(2) - 1;
      if (stream.uniform() <
          weights.ratio(baryons, next) * std::exp(log_z_of_valley(next) - log_z_of_valley(baryons)))
        baryons = next;
      weights.visit(baryons);
    }
    weights.learn();
  }
  return weights;
}

double squared_miss(const SectorWeights& weights) {
  double sum = 0;
  for (int b = 1; b <= kFull; ++b) sum += std::pow(std::log(weights.ratio(0, b)) + log_z_of_valley(b), 2);
  return sum / kFull;
}

TEST(SectorWeights, AreBetterWhenChainsShareWhatTheyHaveLearned) {
  constexpr int kChains = 16;
  std::vector<double> sums(kFull + 2);
  double alone = 0;
  for (int chain = 0; chain < kChains; ++chain) {
    SectorWeights weights = learn_valley(chain);
    const std::vector<double> lessons = weights.lessons();
    std::transform(lessons.begin(), lessons.end(), sums.begin(), sums.begin(), std::plus());
    weights.freeze();
    alone += squared_miss(weights) / kChains;
  }
  SectorWeights together = learn_valley(0);
  const std::vector<double> own = together.lessons();
  together.adopt(sums);
  together.freeze();
  EXPECT_LT(alone, 0.1);
  EXPECT_LT(squared_miss(together), alone / 3);
  EXPECT_EQ(together.lessons(), own);
}

TEST(SectorWeights, KeepAChainOutOfLayersThatItsStateLacks) {
  SectorWeights old = learn_valley(1);
  old.freeze();
  test::SavedState state;
  old.archive(Archive::saving(state));
  SectorWeights loaded(kFull);
  loaded.add_layers(2);
  loaded.archive(Archive::loading(state));
  EXPECT_EQ(loaded.ratio(3, 4), old.ratio(3, 4));
  EXPECT_LT(loaded.log_ratio_to_layer(3, 1), -1000);

  // One that is added to the run learns from it, and finds its way down.
  SectorWeights added(kFull);
  added.add_layers(2);
  added.set_layer(2);
  added.adopt(loaded.lessons());
  EXPECT_GT(added.log_ratio_to_layer(3, 1), 1000);
}

// Independent lines, each of which weighs e⁴ as a baryon. The walk has flat weights up to half filling.
TEST(SectorRatios, ReplaceTheWeightsAsFarAsTheWalkHasGone) {
  constexpr int kLines = 32;
  const double fugacity = std::exp(4);
  const auto gain = [&](int baryons) { return fugacity * (kLines - baryons) / (baryons + 1); };
  SectorRatios ratios(kLines);
  std::array<int, kLines> lines{};
  int baryons = 0;
  Stream stream(1);
  for (int pass = 0; pass < 20'000; ++pass) {
    for (int i = 0; i < kLines; ++i) {
      int& line = lines.at(stream.below(kLines));
      const int change = 1 - 2 * line;
      const double ratio = std::pow(fugacity, change);
      ratios.add(baryons, change, ratio);
      const double favour = change > 0 ? 1 / gain(baryons) : gain(baryons - 1);
      if (2 * (baryons + change) > kLines || stream.uniform() >= ratio * favour) continue;
      line += change;
      baryons += change;
    }
    ratios.age();
  }
  for (const auto replace : {&SectorRatios::steer, &SectorRatios::settle}) {
    std::vector<double> log_weights(kLines + 1);
    std::iota(log_weights.begin(), log_weights.end(), 0);
    (ratios.*replace)(log_weights);
    for (int b = 0; b < kLines; ++b) {
      const bool was_seen = 2 * b < kLines;
      EXPECT_NEAR(log_weights[b + 1] - log_weights[b], was_seen ? -std::log(gain(b)) : 1,
                  was_seen ? 0.3 : 1e-9)
          << b;
    }
  }
}

}  // namespace
}  // namespace mdp::internal
