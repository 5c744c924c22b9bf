#pragma once

#include <set>

#include "methods/study.hpp"
#include "methods/task.hpp"

// A representation's sign, however small, from that of a reference. The derivatives of ln Z_abs by the mass
// and by β are plain averages, with no sign in them. So an integral of the difference between two
// representations carries Δf from where it is known to the point. This file plans the runs.
namespace mdp::internal {

RunKey sign_path_key();
bool is_integrated(const Study& study, const Parameters& point);
void check_integration(const Study& study);

/// Those that it adds to the point's own.
std::set<std::string> observables_of_integration(const Parameters& point);

/// A sentence on what to run if the point's sign is not resolved, or nothing.
std::string advice_on_sign(const Parameters& point);

/// The point's own chains, the same point in the reference, and both on a ladder. Later rounds add rungs
/// where the integrand is steep, and the reference's own reference if its sign is lost too.
Plan plan_integration(const Study& study, std::size_t point, TaskList& tasks);

}  // namespace mdp::internal
