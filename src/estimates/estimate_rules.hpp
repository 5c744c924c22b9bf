#pragma once

#include <string>
#include <vector>

#include "estimates/rare_events.hpp"
#include "series/formula.hpp"

namespace mdp::internal {

/// What the estimates need to know of a chain, besides its records.
struct EstimateRules {
  std::vector<Formula> formulas = {};
  double rare_stay = kUsualRareStay;  ///< in passes
  /// Observables that describe the sampler, and may differ between chains without a warning.
  std::vector<std::string> figures_of_algorithm = {};
};

}  // namespace mdp::internal
