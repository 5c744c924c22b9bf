#pragma once

#include <vector>

#include "gauge/hmc/dynamics_kernels.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::hmc {

/// The weight exp(Σ (β/N) Re tr U_p) det(2m + D) for each flavour. A real μ needs SU(2) or two flavours,
/// which have opposite ones.
struct Action {
  Group group;
  ByPlane beta;
  double mass = 0;
  double gamma = 1;
  int flavours = 1;
  std::vector<int> antiperiodic;
  double mu = 0;
  double mu_imaginary = 0;
};

}  // namespace mdp::internal::hmc
