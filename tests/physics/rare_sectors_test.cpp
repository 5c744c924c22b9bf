// Points at which a run sees some sector seldom or never. Their errors must cover it, without needless
// warnings.
#include <gmock/gmock.h>

#include <cmath>
#include <iostream>

#include "estimates/diagnostics.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

Json at_strong_coupling(const char* group, const std::vector<int>& lattice, double mass, double mu) {
  return {{"model", "strong-coupling"}, {"group", group}, {"lattice", lattice}, {"mass", mass}, {"mu", mu}};
}

bool is_doubted(const PointResult& result, const std::string& name) {
  return std::any_of(result.diagnostics.begin(), result.diagnostics.end(),
                     [&](const Diagnostic& doubt) { return internal::is_in_doubt(doubt, name); });
}

/// Every value that the solver has, with no help from warnings.
void expect_solver_values(const Json& config, std::uint64_t sweeps, std::uint64_t seeds, double errors) {
  const PointResult solved = solve(config);
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    for (const auto& [name, estimate] : sample(config, sweeps, seed).observables) {
      const auto exact = solved.observables.find(name);
      if (exact == solved.observables.end() || !exact->second.mean || !estimate.mean) continue;
      EXPECT_NEAR(*estimate.mean, *exact->second.mean, errors * *estimate.error + 1e-12)
          << name << " of " << config << " with seed " << seed;
    }
  }
}

TEST(RareSectors, HeavyBaryonsWithKinksAreReached) {
  for (const double mu : {0.6, 0.7})
    expect_solver_values(at_strong_coupling("SU(2)", {2, 8}, 1, mu), 3000, 20, 5);
}

TEST(RareSectors, ThePolyakovLoopOfAFullLatticeAllowsForItsHoles) {
  const Json config = {{"model", "qcd"}, {"group", "SU(2)"}, {"lattice", {4, 2}}, {"beta", 2},
                       {"mass", 0.7},    {"gamma", 2},       {"mu", 2.573}};
  const double exact = *solve(config).observables.at("polyakov_re").mean;
  for (std::uint64_t seed = 1; seed <= 10; ++seed)
    EXPECT_TRUE(agrees(sample(config, 1000, seed).observables.at("polyakov_re"), {exact}, 0.03));
}

// Such a baryon spends a few per cent of its time split over two lines, with flux between them.
TEST(RareSectors, HeavyBaryonsSplitAcrossAStripOfFlux) {
  const Json config = {{"model", "qcd"}, {"group", "SU(3)"}, {"lattice", {4, 2}},
                       {"beta", 1.5},    {"mass", 30},       {"mu", 3.9}};
  const double plaquette = *solve(config).observables.at("plaquette").mean;
  const PointResult sampled = sample(config, 4000);
  EXPECT_TRUE(agrees(sampled.observables.at("plaquette"), {plaquette}, 0.02 * plaquette));
  EXPECT_GT(sampled.moves.at("strip").accepted, 100U);
}

// Long enough for 1% in the density, most of which comes from the move in question.
TEST(RareSectors, DirectMovesOfLinesKeepTheWeights) {
  Json kinked = at_strong_coupling("SU(3)", {2, 6}, 0.9, -0.9);
  kinked["gamma"] = 0.9;
  expect_solver_values(kinked, 40'000, 1, 4);
  expect_solver_values(at_strong_coupling("SU(3)", {2, 6}, 0.1, -0.35), 40'000, 1, 4);
}

TEST(RareSectors, OnlyAnExactValueHasNoError) {
  Json full = at_strong_coupling("SU(2)", {2, 8}, 0.05, 1.1);
  full["measure"] = {"correlator", "hops"};
  Json massless = at_strong_coupling("SU(3)", {4, 4}, 0, -1.6);
  massless["measure"] = {"helicity"};
  for (const Json& config : {full, massless, at_strong_coupling("SU(2)", {2, 8}, 1, 0.1),
                             at_strong_coupling("U(2)", {4, 4}, 1000, 0),
                             Json{{"model", "qed"}, {"lattice", {4, 4}}, {"beta", 0.5}, {"mass", 1000}},
                             Json{{"model", "qed"},
                                  {"representation", "flux"},
                                  {"lattice", {4, 4}},
                                  {"beta", 0},
                                  {"mass", 1000}}}) {
    expect_solver_values(config, 3000, 3, 5);
  }
  const PointResult constant = sample(at_strong_coupling("U(2)", {4, 4}, 0, 0), 1000);
  for (const char* name : {"sign", "condensate", "baryon_density", "baryon_susceptibility", "loop_fraction"})
    EXPECT_EQ(constant.observables.at(name).error, 0) << name;
}

TEST(RareSectors, BaryonsThatWouldLastAreNamed) {
  const PointResult result = sample(at_strong_coupling("SU(3)", {4, 4, 4, 8}, 0.1, 0.5), 300);
  for (const char* name : {"baryon_density", "baryon_susceptibility", "loop_fraction"})
    EXPECT_TRUE(is_doubted(result, name)) << name;
}

TEST(RareSectors, HolesThatWouldLastAreNamed) {
  Json config = at_strong_coupling("SU(1)", {2, 8}, 3, 3.075);
  config["gamma"] = 0.7;
  EXPECT_TRUE(is_doubted(sample(config, 3000), "baryon_density_abs"));
}

TEST(RareSectors, OrdinaryRunsDoNotWarn) {
  for (const Json& config :
       {at_strong_coupling("SU(3)", {4, 4}, 0.2, 0.2), at_strong_coupling("SU(3)", {4, 4}, 0.5, 0),
        at_strong_coupling("SU(2)", {4, 4}, 0.2, 1.5)}) {
    int warnings = 0;
    for (std::uint64_t seed = 1; seed <= 20; ++seed)
      warnings += sample(config, 3000, seed).warnings.empty() ? 0 : 1;
    EXPECT_LE(warnings, 2) << config;
  }
}

// A loop that winds cuts this lattice in two, and the worm's head can pass it only while it is gone.
TEST(RareSectors, AnOpenWormChangesTheBaryonNumber) {
  Json config = at_strong_coupling("SU(1)", {2, 6}, 0, 0.8);
  config.update({{"sampling", "multicanonical"}, {"measure", {"correlator"}}});
  expect_solver_values(config, 5000, 1, 4);
}

/// In the vacuum, where a direct run knows the sign far better than one that is spread over all baryon
/// numbers.
void expect_multicanonical_signs(Json config, std::uint64_t sweeps, std::uint64_t seeds) {
  const PointResult direct = sample(config, 100'000);
  config.update({{"sampling", "multicanonical"}, {"chains", 2}});
  std::uint64_t doubted = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const PointResult result = sample(config, sweeps, seed);
    doubted += is_doubted(result, "sign") ? 1 : 0;
    for (const char* name : {"sign", "delta_f"}) {
      if (is_doubted(result, name)) continue;
      const Estimate& known = direct.observables.at(name);
      const testing::AssertionResult verdict =
          agrees(result.observables.at(name), {*known.mean, *known.error}, 0.1);
      std::cout << "seed " << seed << ": " << name << ' ' << verdict.message() << '\n';
      EXPECT_TRUE(verdict) << name << " with seed " << seed;
    }
  }
  EXPECT_LE(doubted, seeds / 4);
}

TEST(LongRareSectors, MulticanonicalSignsAllowForNegativeLoops) {
  expect_multicanonical_signs(at_strong_coupling("SU(3)", {4, 4, 4}, 0.1, 0.35), 25'000, 12);
}

TEST(LongRareSectors, MulticanonicalSignsInFourDimensions) {
  expect_multicanonical_signs(at_strong_coupling("SU(3)", {4, 4, 4, 4}, 0.1, 0.5), 400'000, 15);
}

}  // namespace
}  // namespace mdp::test
