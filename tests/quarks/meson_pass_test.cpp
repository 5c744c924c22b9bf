#include "quarks/mesons/meson_pass.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/sampling.hpp"
#include "support/saved_state.hpp"

namespace mdp::internal {
namespace {

/// One colour, with static loops on every line but the first `holes`.
struct HolesInMatter {
  struct NoUpdates {
    static int measured_sign() { return 1; }
    static std::int64_t update_near(Site& /*head*/, Stream& /*stream*/) { return 0; }
  };

  HolesInMatter(int lines, int time, double mass, int holes = 1)
      : torus({lines, time}), covering(torus, 1), pass(covering, mass, 1, OpenUpdates::kNone, record) {
    covering.fill_with_static_loops(1);
    torus.for_each_site([&](Site site) {
      if (torus.coordinate(site, 0) < holes) covering.set_word(site, 0);
    });
  }

  /// The mean of V times the condensate.
  double run(Phase phase, int passes) {
    NoUpdates loops;
    double sum = 0;
    for (int i = 0; i < passes; ++i) sum += pass.run(phase, loops, stream).weighted;
    return sum / passes * static_cast<double>(torus.volume());
  }

  Estimate measure() {
    constexpr int kBins = 100;
    std::vector<double> bins(kBins);
    double mean = 0;
    for (double& bin : bins) {
      bin = run(Phase::kMeasuring, 1500);
      mean += bin / kBins;
    }
    double squares = 0;
    for (const double bin : bins) squares += (bin - mean) * (bin - mean);
    Estimate estimate;
    estimate.mean = mean;
    estimate.error = std::sqrt(squares / kBins / (kBins - 1));
    return estimate;
  }

  Torus torus;
  Covering covering;
  Measurements record;
  MesonPass pass;
  Stream stream{1};
};

/// ∂ln Z/∂(2m) of monomers and dimers on a ring, where Z sums the powers of m ± √(m² + 1).
double condensate_of_ring(int length, double mass) {
  const double root = std::hypot(mass, 1.0);
  const double ratio = std::pow((mass - root) / (mass + root), length);
  return length / (2 * root) * (1 - ratio) / (1 + ratio);
}

TEST(MesonPass, MeasuresAHoleWhetherOrNotItsSitesAreListed) {
  for (const int lines : {2, 10}) {
    for (const double mass : {0.02, 0.6}) {
      HolesInMatter matter(lines, 16, mass);
      matter.run(Phase::kThermalizing, 200);
      const double exact = condensate_of_ring(16, mass);
      EXPECT_TRUE(test::agrees(matter.measure(), {exact}, 0.01 * exact)) << lines << " lines, mass " << mass;
      matter.covering.check();
    }
  }
}

TEST(MesonPass, HasNoBiasFromABadlyLearnedControl) {
  constexpr double kMass = 0.3;  // a density of 0.29
  for (const double density : {0.1, 0.9}) {
    HolesInMatter matter(2, 64, kMass);
    matter.run(Phase::kThermalizing, 100);
    test::SavedState state;
    matter.pass.archive(Archive::saving(state));
    state.arrays.at("control/seen_monomers") = test::SavedState::Reals{density};
    state.arrays.at("control/seen_slots") = test::SavedState::Reals{1};
    state.arrays.at("control/cross_products") = test::SavedState::Reals{0};
    matter.pass.archive(Archive::loading(state));
    const double exact = condensate_of_ring(64, kMass);
    EXPECT_TRUE(test::agrees(matter.measure(), {exact}, 0.005 * exact)) << density;
  }
}

TEST(MesonPass, MakesANumberOfAttemptsThatDependsOnTheLoopsAlone) {
  const auto attempts_among = [](int holes) {
    HolesInMatter matter(64, 8, 0.2, holes);
    matter.run(Phase::kThermalizing, 50);
    matter.run(Phase::kMeasuring, 1);
    const std::uint64_t first = matter.pass.worms().attempts;
    for (int i = 0; i < 20; ++i) {
      matter.run(Phase::kMeasuring, 1);
      EXPECT_EQ(matter.pass.worms().attempts, first) << holes;
    }
    return first;
  };
  EXPECT_LT(4 * attempts_among(1), attempts_among(48));
}

// Counting the monomers alone gives errors of over 0.1% here.
TEST(MesonPass, CancelsTheFluctuationOfTheMonomers) {
  const test::Json config = {
      {"model", "strong-coupling"}, {"group", "U(3)"}, {"lattice", {4, 4}}, {"mass", 0.3}, {"gamma", 1.4}};
  const PointResult solved = test::solve(config);
  const PointResult sampled = test::sample(config, 20'000);
  for (const auto& [name, precision] : {std::pair{"condensate", 5e-4}, std::pair{"susceptibility", 8e-4}}) {
    const double exact = solved.observables.at(name).mean.value_or(0);
    EXPECT_TRUE(test::agrees(sampled.observables.at(name), {exact}, precision * exact)) << name;
  }
}

TEST(WormStarts, CountsNoSlotOfALoopOrAFrozenLink) {
  HolesInMatter matter(4, 4, 0.1, 2);
  WormStarts starts(matter.covering);
  starts.survey();
  EXPECT_EQ(starts.count_movable_slots(), 8);
  matter.covering.set_word(Site{}, Covering::frozen(forward(0)) + Covering::dimer(forward(0)));
  EXPECT_EQ(starts.count_movable_slots(), 7);
}

}  // namespace
}  // namespace mdp::internal
