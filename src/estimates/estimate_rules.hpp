#pragma once

#include <string>
#include <vector>

#include "estimates/rare_events.hpp"
#include "series/formula.hpp"

namespace mdp::internal {

/// A rare state of known weight. Its quantum counts only as far as a visit is due in the whole run, or an
/// error would grow without end as the state gets rarer and its effect larger.
struct DueEvent {
  std::string observable;
  double number;  ///< in a configuration, on average
  double effect;  ///< of one
};

/// What the estimates need to know of a chain, besides its records.
struct EstimateRules {
  std::vector<Formula> formulas = {};
  double rare_stay = kUsualRareStay;  ///< in passes
  /// Observables that describe the sampler, and may differ between chains without a warning.
  std::vector<std::string> figures_of_algorithm = {};
  std::vector<DueEvent> due_events = {};
  /// The independent runs of this length whose errors add up to a quoted one. Each may be that much shorter.
  double runs_per_error = 1;
};

}  // namespace mdp::internal
