// Over many seeds, the distance from the exact value in quoted errors must have a root mean square near 1.
#include <cmath>
#include <iostream>

#include "support/reference.hpp"

namespace mdp::test {
namespace {

/// Observables whose value is not given are compared with their mean over the seeds.
void expect_unit_pulls(const Json& config, Expectations exact, const std::vector<std::string>& names,
                       int seeds, std::uint64_t sweeps) {
  std::vector<PointResult> runs;
  for (int seed = 1; seed <= seeds; ++seed) runs.push_back(sample(config, sweeps, seed));
  std::cout << config << ", " << seeds << " seeds\n";
  for (const std::string& name : names) {
    if (!exact.contains(name)) {
      for (const PointResult& run : runs) exact[name].value += *run.observables.at(name).mean / seeds;
    }
    double pulls = 0;
    double squares = 0;
    int bounds = 0;
    for (const PointResult& run : runs) {
      const Estimate& estimate = run.observables.at(name);
      const double pull = (estimate.mean.value() - exact[name].value) / estimate.error.value();
      pulls += pull / seeds;
      squares += pull * pull / seeds;
      bounds += estimate.is_bound ? 1 : 0;
    }
    std::cout << "  " << name << ": root mean square " << std::sqrt(squares) << ", mean " << pulls << ", "
              << bounds << " bounds\n";
    // A bound claims only to cover the value.
    EXPECT_TRUE(std::sqrt(squares) > 0.8 || 2 * bounds > seeds) << name;
    EXPECT_LT(std::sqrt(squares), 1.25) << name;
    EXPECT_LT(std::abs(pulls), 4 / std::sqrt(seeds)) << name;
  }
}

/// On the first reference row whose parameters include `which`.
void expect_unit_pulls_on_row(const char* which, const std::vector<std::string>& names, int seeds,
                              std::uint64_t sweeps) {
  const Json row = reference_row(Json::parse(which));
  expect_unit_pulls(row.at("parameters"), sampled_values(row), names, seeds, sweeps);
}

TEST(ErrorBars, MasslessU3) {
  expect_unit_pulls_on_row(R"x({"group": "U(3)", "mass": 0})x", {"susceptibility"}, 200, 1000);
}

TEST(LongErrorBars, Su3WithASignProblem) {
  expect_unit_pulls_on_row(R"x({"group": "SU(3)", "mu": 0.7})x",
                           {"sign", "condensate", "susceptibility", "baryon_density", "loop_fraction"}, 160,
                           3000);
}

// A loop that crosses this lattice cuts it in two. Without corner flips its errors are far too small.
TEST(ErrorBars, MonomersThatALoopCutsOff) {
  Json config = {{"model", "strong-coupling"},
                 {"group", "SU(2)"},
                 {"lattice", {2, 6}},
                 {"mass", 0.4},
                 {"mu", 0.6},
                 {"antiperiodic", {0}},
                 {"measure", {"correlator"}}};
  const PointResult solved = solve(config);
  const std::vector<std::string> names = {"condensate", "pion_correlator_2"};
  Expectations exact;
  for (const std::string& name : names) exact[name] = {*solved.observables.at(name).mean};
  config["sampling"] = "multicanonical";
  expect_unit_pulls(config, exact, names, 160, 2000);
}

TEST(LongErrorBars, ZeroLinkQed) {
  expect_unit_pulls_on_row(
      R"({"lattice": [4, 4], "beta": 1, "mass": 0.1})",
      {"sign", "condensate", "susceptibility", "plaquette", "loop_fraction", "condensate_abs"}, 160, 700);
}

TEST(LongErrorBars, FluxQed) {
  const Json row = flux_rows().at(6);
  expect_unit_pulls(row.at("parameters"), sampled_values(row),
                    {"sign", "condensate", "susceptibility", "plaquette", "loop_fraction"}, 160, 1000);
}

TEST(LongErrorBars, Multicanonical) {
  expect_unit_pulls({{"model", "strong-coupling"},
                     {"group", "SU(3)"},
                     {"lattice", {4, 4, 4}},
                     {"mass", 0.1},
                     {"mu", 0.56},
                     {"sampling", "multicanonical"},
                     {"chains", 2}},
                    {}, {"sign", "condensate", "baryon_density", "transition_mu", "baryon_mass"}, 120,
                    20'000);
}

TEST(LongErrorBars, TwoFlavours) {
  expect_unit_pulls({{"model", "qed"},
                     {"representation", "flux"},
                     {"flavours", 2},
                     {"lattice", {6, 6}},
                     {"beta", 1},
                     {"mass", 0.1},
                     {"mu", 0.4}},
                    {}, {"sign", "condensate", "plaquette", "isospin_density", "isospin_susceptibility"}, 120,
                    1500);
}

TEST(LongErrorBars, IntegratedSign) {
  const Json direct = {{"model", "qed"}, {"lattice", {4, 4}}, {"beta", 0.7}, {"mass", 0.3}};
  Json integrated = direct;
  integrated.update({{"sign_method", "integration"}, {"thermalization", 50}});
  expect_unit_pulls(integrated, {{"delta_f", {*sample(direct, 500'000).observables.at("delta_f").mean}}},
                    {"delta_f"}, 120, 300);
}

// The separation weight could hide slow modes on a large lattice, where only the scatter between seeds can
// tell.
TEST(LongErrorBars, WeightedSeparationOnLargeLattices) {
  for (const std::vector<int>& lattice : {std::vector{8, 8, 8, 8}, std::vector{64, 64}}) {
    expect_unit_pulls({{"model", "strong-coupling"}, {"group", "U(3)"}, {"lattice", lattice}, {"mass", 0}},
                      {}, {"susceptibility"}, 120, 1500);
  }
}

TEST(LongErrorBars, ZeroLinkQedAtSmallBeta) {
  expect_unit_pulls_on_row(R"({"lattice": [4, 4], "beta": 0.1, "mass": 0.1})",
                           {"sign", "condensate", "susceptibility", "plaquette", "loop_fraction"}, 400, 2000);
}

}  // namespace
}  // namespace mdp::test
