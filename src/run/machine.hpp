#pragma once

#include <cstddef>

#include "mdp/config.hpp"
#include "run/communicator.hpp"

namespace mdp::internal {

/// The threads to use when `requested` are asked for; 0 asks for one on each core of this process's share,
/// by its affinity, its control groups and its batch system.
int threads_to_use(int requested, Neighbours neighbours);

/// The same without MPI, where only the environment tells of neighbours.
int threads_to_use(int requested);

/// In bytes: the machine's, or what a batch system or a container allows.
double usable_memory();

/// Throws InputError if the run cannot fit in this machine's memory.
void require_memory(const Config& config, int threads);

/// The same, and if the config gives no length, or asks for the precision of what it does not measure.
void require_feasible(const Config& config, int threads);

}  // namespace mdp::internal
