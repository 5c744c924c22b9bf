#pragma once

#include <utility>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

// The rare states of world lines that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::continuous_time {

/// In passes.
inline constexpr double kRareSpinStay = 16;

/// One event, or the energy that comes with a spin in place of a baryon.
double energy_quantum(const Parameters& point);

/// What one spin more or less, in place of a baryon, changes the condensate and the susceptibility by.
std::pair<double, double> quanta_of_spin(const Parameters& point);

/// A Check of direct chains: warns of one that is stuck in a phase, or that may have missed lasting baryons
/// or holes.
void check_missed_sites(PointResult& result);

}  // namespace mdp::internal::continuous_time
