#pragma once

#include <cstddef>

#include "mdp/config.hpp"

namespace mdp::internal {

/// The threads to use when `requested` are asked for; 0 asks for one on each core that the process may use.
int threads_to_use(int requested);

/// Throws InputError if the run cannot fit in this machine's memory.
void require_memory(const Config& config, int threads);

}  // namespace mdp::internal
