#pragma once

#include <algorithm>
#include <complex>
#include <numbers>
#include <vector>

#include "support/sampling.hpp"

namespace mdp::test {

struct FreeFermions {
  std::vector<int> lattice;
  std::vector<int> antiperiodic;
  double mass;
  double mu;
  double gamma;

  [[nodiscard]] Json config() const {
    return {{"model", "strong-coupling"},
            {"group", "SU(1)"},
            {"lattice", lattice},
            {"antiperiodic", antiperiodic},
            {"mass", mass},
            {"mu", mu},
            {"gamma", gamma}};
  }
};

/// ln Z = ½ Σ_p ln(4m² + 4 Σ_ν γ^(2t) sin²(p_ν − iμt)), differentiated term by term.
inline Expectations momentum_sum(const FreeFermions& model) {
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

}  // namespace mdp::test
