#pragma once

#include "chain/model.hpp"

namespace mdp::internal::continuous_time {

/// It diagonalises the Hamiltonian of the spins, for each set of sites that baryons leave to them.
ExactSolver solver();

}  // namespace mdp::internal::continuous_time
