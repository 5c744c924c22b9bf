#pragma once

#include <vector>

#include "gauge/hmc/dynamics_kernels.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::hmc {

/// The weight exp(Σ (β/N) Re tr U_p) det(2m + D)^flavours, at μ = 0.
struct Action {
  Group group;
  ByPlane beta;
  double mass = 0;
  double gamma = 1;
  int flavours = 1;
  std::vector<int> antiperiodic;
};

}  // namespace mdp::internal::hmc
