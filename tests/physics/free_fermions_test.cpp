// SU(1) is the free staggered fermion, so its determinant is a product over momenta.
#include <algorithm>
#include <complex>
#include <numbers>

#include "support/dirac.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

struct FreeFermions {
  std::vector<int> lattice;
  std::vector<int> antiperiodic;
  double mass;
  double mu;
  double gamma;
};

/// ln Z = ½ Σ_p ln(4m² + 4 Σ_ν γ^(2t) sin²(p_ν − iμt)), differentiated term by term.
Expectations momentum_sum(const FreeFermions& model) {
  using Complex = std::complex<double>;
  int volume = 1;
  for (const int extent : model.lattice) volume *= extent;
  const double two_m = 2 * model.mass;
  Complex first = 0;
  Complex second = 0;
  Complex density = 0;
  Complex response = 0;
  for (int index = 0; index < volume; ++index) {
    Complex eigenvalue = two_m * two_m;
    Complex by_mu = 0;
    Complex by_mu_twice = 0;
    for (int axis = 0, rest = index; axis < static_cast<int>(model.lattice.size());
         rest /= model.lattice[axis++]) {
      const auto twist =
          static_cast<double>(std::count(model.antiperiodic.begin(), model.antiperiodic.end(), axis));
      const bool is_time = axis + 1 == static_cast<int>(model.lattice.size());
      const Complex p(std::numbers::pi * (2 * (rest % model.lattice[axis]) + twist) / model.lattice[axis],
                      is_time ? -model.mu : 0);
      const double scale = is_time ? 4 * model.gamma * model.gamma : 4;
      eigenvalue += scale * std::sin(p) * std::sin(p);
      if (is_time) by_mu = scale * std::sin(2.0 * p) * Complex(0, -1);
      if (is_time) by_mu_twice = -2 * scale * std::cos(2.0 * p);
    }
    first += two_m / eigenvalue;
    second += 1.0 / eigenvalue - 2 * two_m * two_m / (eigenvalue * eigenvalue);
    density += by_mu / (2.0 * eigenvalue);
    response += (by_mu_twice - by_mu * by_mu / eigenvalue) / (2.0 * eigenvalue);
  }
  return {{"condensate", {first.real() / volume}},
          {"susceptibility", {(second + first * first).real() / volume}},
          {"baryon_density", {density.real() / volume}},
          {"baryon_susceptibility", {response.real() / volume}}};
}

/// The baryon susceptibility is a variance, and needs far longer runs than the others.
void expect_free(const FreeFermions& model, double precision, bool of_variance = false) {
  Expectations expected = momentum_sum(model);
  std::erase_if(expected,
                [&](const auto& entry) { return (entry.first == "baryon_susceptibility") != of_variance; });
  expect_values({{"model", "strong-coupling"},
                 {"group", "SU(1)"},
                 {"lattice", model.lattice},
                 {"antiperiodic", model.antiperiodic},
                 {"mass", model.mass},
                 {"mu", model.mu},
                 {"gamma", model.gamma}},
                expected, precision);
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
