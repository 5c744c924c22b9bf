// SU(1) is the free staggered fermion, so its determinant is a product over momenta.
#include <algorithm>
#include <complex>
#include <numbers>

#include "support/dirac.hpp"
#include "support/free_fermions.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

/// The baryon susceptibility is a variance, and needs far longer runs than the others.
void expect_free(const FreeFermions& model, double precision, bool of_variance = false) {
  Expectations expected = momentum_sum(model);
  std::erase_if(expected,
                [&](const auto& entry) { return (entry.first == "baryon_susceptibility") != of_variance; });
  expect_values(model.config(), expected, precision);
}

TEST(FreeFermions, OnSixtyFourSitesOrMore) {
  expect_free({{8, 8}, {1}, 1.0, 0.4, 1}, 0.01);
  expect_free({{4, 4, 4}, {0, 2}, 3.0, 0.9, 2.2}, 0.01);
  expect_free({{4, 4, 4, 2}, {3}, 3.0, 1.0, 2}, 0.005);
}

TEST(FreeFermions, HaveTheirBaryonSusceptibility) {
  expect_free({{8, 4}, {1}, 1.0, 0.8, 1}, 0.03, true);
  expect_free({{4, 4, 4}, {0, 2}, 3.0, 0.9, 2.2}, 0.02, true);
}

// With both axes antiperiodic the massless closed configurations are all positive.
TEST(FreeFermions, MasslessWithLoopsAroundASingleSource) {
  expect_free({{4, 4}, {0, 1}, 0, 0, 1}, 0.005);
  expect_free({{8, 8}, {0, 1}, 0, 0, 1}, 0.02);
  expect_free({{6, 4}, {0, 1}, 1e-4, 0.2, 1.3}, 0.01);
}

TEST(FreeFermions, HaveTheCorrelatorsOfWicksTheorem) {
  const Fermions2d free{4, 8, {1}, 0.7, 0.3};
  const Eigen::MatrixXcd propagator = free.dirac(std::vector<double>(64)).inverse();
  Expectations expected;
  for (int y = 0; y < free.volume(); ++y) {
    const int t = std::min(y / 4, 8 - y / 4);
    const double term = (propagator(0, 0) * propagator(y, y) - propagator(0, y) * propagator(y, 0)).real() /
                        (t % 4 == 0 ? 1 : 2);
    expected["correlator_" + std::to_string(t)].value += term;
    expected["pion_correlator_" + std::to_string(t)].value += (y + y / 4) % 2 == 1 ? term : -term;
  }
  expect_values({{"model", "strong-coupling"},
                 {"group", "SU(1)"},
                 {"lattice", {4, 8}},
                 {"mass", free.mass},
                 {"mu", free.mu},
                 {"measure", {"correlator"}}},
                expected, 0.01, 20'000);
}

TEST(FreeFermions, WithPeriodicTime) { expect_free({{2, 4}, {0}, 0.4, 0.3, 0.8}, 0.005); }

}  // namespace
}  // namespace mdp::test
