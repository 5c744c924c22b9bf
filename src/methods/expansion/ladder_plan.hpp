#pragma once

#include <string>

#include "methods/study.hpp"
#include "methods/task.hpp"

// The sign at any volume. Chains sample the weight λ for each small negative carrier, at a few λ > 0, and
// every result is continued to λ = −1. This file plans the runs.

namespace mdp::internal {

bool is_expanded(const Study& study, const Parameters& point);

/// A sentence that points to the expansion, or nothing if it does not serve the point.
std::string advice_to_expand(const Parameters& point);

/// The point's own chains have λ = 1. What they find decides on one more round: other fugacities, a direct
/// run where that is more precise, or both.
Plan plan_expansion(const Study& study, std::size_t point, TaskList& tasks);

}  // namespace mdp::internal
