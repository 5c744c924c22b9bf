#pragma once

#include "methods/study.hpp"
#include "methods/task.hpp"

// The free energy −ln(Z)/V, as that of Z_abs along a FreeEnergyPath plus the point's own Δf. So it has a
// value wherever any method finds the sign.
namespace mdp::internal {

/// Whether the point asks for it, and its own chains do not give all of it.
bool needs_free_energy_path(const Parameters& point);

/// Adds the path's runs, which together get as much time as the point, to the plan that it has.
void add_free_energy(const Study& study, const Parameters& point, Plan& plan, TaskList& tasks);

/// From a solver's partition function, if the point asks for it.
void add_exact_free_energy(PointResult& solved);

}  // namespace mdp::internal
