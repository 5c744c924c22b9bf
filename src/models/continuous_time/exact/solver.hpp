#pragma once

#include "chain/model.hpp"

namespace mdp::internal::continuous_time {

/// It diagonalises the Hamiltonian for each pattern of the sites' baryon numbers.
ExactSolver solver();

}  // namespace mdp::internal::continuous_time
