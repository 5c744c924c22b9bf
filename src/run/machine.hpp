#pragma once

#include <cstddef>

#include "mdp/config.hpp"

namespace mdp::internal {

/// The threads to use when `requested` are asked for; 0 asks for one on each core that the process may use,
/// shared with the `neighbours` that run on this machine, itself included.
int threads_to_use(int requested, int neighbours = 1);

/// In bytes: the machine's, or what a batch system or a container allows.
double usable_memory();

/// Throws InputError if the config gives no length, or the run cannot fit in this machine's memory.
void require_feasible(const Config& config, int threads);

}  // namespace mdp::internal
