#pragma once

#include <vector>

#include "gauge/hmc/dynamics_kernels.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::hmc {

/// The flavours that the operator M at one real μ serves. The second of two has the same determinant, or at
/// −μ its complex conjugate, so together they weigh det M†M.
struct Species {
  double mu;
  int flavours;
  int isospin;  ///< its u quarks less its d quarks, for each quark that Re tr M⁻¹ ∂M/∂μ counts
};

/// The weight exp(Σ (β/N) Re tr U_p) det(2m + D) for each flavour. Of two, u has the real chemical potential
/// `mu` + `mu_isospin`, and d has `mu` − `mu_isospin`. Only SU(2), whose determinant is never negative, may
/// have a `mu`.
struct Action {
  /// Whether any flavour has a real μ.
  [[nodiscard]] bool is_dense() const { return mu != 0 || mu_isospin != 0; }

  /// The first has the u quark.
  [[nodiscard]] std::vector<Species> species() const {
    if (mu_isospin == 0) return {{mu, flavours, 0}};
    if (mu == 0) return {{mu_isospin, 2, 2}};
    return {{mu + mu_isospin, 1, 1}, {mu - mu_isospin, 1, -1}};
  }

  Group group;
  ByPlane beta;
  double mass = 0;
  double gamma = 1;
  int flavours = 1;
  std::vector<int> antiperiodic;
  double mu = 0;
  double mu_imaginary = 0;
  double mu_isospin = 0;
};

}  // namespace mdp::internal::hmc
