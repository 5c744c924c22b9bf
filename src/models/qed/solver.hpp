#pragma once

#include "chain/model.hpp"

namespace mdp::internal::qed {

ExactSolver solver();

}  // namespace mdp::internal::qed
