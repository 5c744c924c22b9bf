#pragma once

#include "chain/model.hpp"

namespace mdp::internal::strong_coupling {

ExactSolver solver();

}  // namespace mdp::internal::strong_coupling
