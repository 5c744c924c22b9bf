#pragma once

#include "mdp/parameters.hpp"
#include "quarks/exact/sums.hpp"

namespace mdp::internal::qed {

/// Lists all fluxes of a two-dimensional lattice.
exact::Sums sum_over_fluxes(const Parameters& point);

}  // namespace mdp::internal::qed
