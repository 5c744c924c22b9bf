// The expansion against direct averages, the solver and free fermions, once for each model's moves.

#include <gtest/gtest.h>

#include "estimates/diagnostics.hpp"
#include "support/free_fermions.hpp"

namespace mdp::test {
namespace {

PointResult expand(Json config, std::uint64_t sweeps, const std::string& way = "ladder") {
  config["sign_method"] = "expansion";
  PointResult result = sample(config, sweeps);
  EXPECT_EQ(result.expansion.value().way, way);
  return result;
}

Json with(Json config, const Json& changes) {
  config.update(changes);
  return config;
}

/// The expansion has to move it by several errors, or the test would pass without any.
void expect_continued(const PointResult& result, const std::string& name, Expected expected,
                      double largest_error) {
  expect_agreement(result, name, expected, largest_error);
  EXPECT_GT(std::abs(*result.expansion.value().observables.at(name).orders.front().mean - expected.value),
            4 * std::hypot(*result.observables.at(name).error, expected.error))
      << name;
}

/// Δf hardly depends on the length of a lattice, so a direct run on a short one gives it.
Expected delta_f_on(const Json& config, const std::vector<int>& lattice, std::uint64_t sweeps) {
  return values_of(sample(with(config, {{"lattice", lattice}}), sweeps)).at("delta_f");
}

TEST(Expansion, GivesFreeFermionsWhereTheSignIsLost) {
  const FreeFermions free{{16, 16, 4}, {2}, 2.5, 0.9, 1};
  const PointResult result = expand(free.config(), 3000);
  EXPECT_LT(*result.observables.at("log_sign").mean, -4);
  for (const auto& [name, error] : {std::pair{"condensate", 0.002}, {"baryon_density", 0.005}})
    expect_continued(result, name, momentum_sum(free).at(name), error);
}

// The cumulants' series looks converged here, and is 12% off: Z_abs has a giant loop.
TEST(Expansion, GivesNoSeriesOfAGiantLoop) {
  const FreeFermions free{{6, 6, 6, 4}, {3}, 2.6, 0.5, 1};
  const PointResult result = expand(free.config(), 1000, "direct");
  EXPECT_FALSE(result.observables.at("condensate").mean);
  EXPECT_TRUE(std::any_of(result.diagnostics.begin(), result.diagnostics.end(), [](const Diagnostic& found) {
    return found.code == "giant_carriers" && internal::is_in_doubt(found, "condensate");
  }));
}

// Many small loops wind around the short axis here, and their number is odd as often as even.
TEST(Expansion, GivesZeroLinkQedOnALongStrip) {
  const Json config = {{"model", "qed"}, {"lattice", {128, 2}}, {"beta", 0.1}, {"mass", 0.5}};
  const PointResult result = expand(config, 2000);
  const Expectations exact = values_of(solve(with(config, {{"model", "qcd"}, {"group", "U(1)"}})));
  expect_continued(result, "condensate", exact.at("condensate"), 0.003);
  expect_agreement(result, "plaquette", exact.at("plaquette"), 0.004);
  expect_agreement(result, "delta_f", delta_f_on(config, {16, 2}, 20'000), 0.0008);
}

void expect_flux_qed(const Json& config, const std::vector<int>& shorter) {
  const PointResult result = expand(config, 800);
  const Expectations direct = values_of(sample(with(config, {{"lattice", shorter}}), 4000));
  expect_continued(result, "plaquette", direct.at("plaquette"), 0.002);
  expect_agreement(result, "delta_f", direct.at("delta_f"), 0.1 * direct.at("delta_f").value);
}

TEST(Expansion, GivesFluxQed) {
  expect_flux_qed({{"model", "qed"},
                   {"representation", "flux"},
                   {"lattice", {12, 4, 4, 4}},
                   {"beta", 0.45},
                   {"mass", 0.2}},
                  {6, 4, 4, 4});
}

TEST(Expansion, GivesTwoFlavoursOfFluxQed) {
  expect_flux_qed({{"model", "qed"},
                   {"representation", "flux"},
                   {"flavours", 2},
                   {"lattice", {20, 4, 4, 2}},
                   {"beta", 0.25},
                   {"mass", 0.2}},
                  {10, 4, 4, 2});
}

// At μ ≠ 0 they have negative loops around single plaquettes too.
TEST(Expansion, GivesTwoFlavoursWithIsospin) {
  const Json config = {{"model", "qed"}, {"representation", "flux"},
                       {"flavours", 2},  {"lattice", {512, 4, 2}},
                       {"beta", 0.3},    {"mass", 0.5},
                       {"mu", 0.8},      {"chains", 2}};
  const PointResult result = expand(config, 600);
  const Expectations direct = values_of(sample(with(config, {{"lattice", {32, 4, 2}}}), 5000));
  expect_agreement(result, "isospin_density", direct.at("isospin_density"), 0.007);
  expect_agreement(result, "delta_f", direct.at("delta_f"), 0.15 * direct.at("delta_f").value);
}

TEST(Expansion, ByBaryonNumberGivesWhatTheDirectSignsDo) {
  const Json config = {{"model", "strong-coupling"},
                       {"group", "SU(3)"},
                       {"lattice", {4, 4, 4, 4}},
                       {"mass", 0.1},
                       {"mu", 0.66},
                       {"sampling", "multicanonical"},
                       {"chains", 2},
                       {"thermalization", 4000}};
  const PointResult result = expand(config, 12'000, "cumulants");
  const Expectations direct = values_of(sample(config, 24'000, 2));
  expect_continued(result, "baryon_density", direct.at("baryon_density"), 0.004);
  expect_agreement(result, "delta_f", direct.at("delta_f"), 0.0006);
  expect_agreement(result, "transition_mu", direct.at("transition_mu"), 0.0006);
}

}  // namespace
}  // namespace mdp::test
