#pragma once

#include <string>

#include "run/saved_run.hpp"

namespace mdp::internal {

/// Lets the chains that wait at the end of their thermalization share what they have learned, once all of
/// their task have got that far. They are saved as thermalized, all in the one checkpoint `name`, so that no
/// interruption can part them.
void share_lessons(SavedRun& run, const std::string& name);

}  // namespace mdp::internal
