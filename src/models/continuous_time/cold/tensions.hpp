#pragma once

#include <vector>

#include "mdp/parameters.hpp"

// Cold matter is a gas on the lattice far below its critical point. A link between a spin and a baryon is a
// piece of its surface.
namespace mdp::internal::continuous_time {

/// What such a link takes from ln of the weight. Two aligned spins gain N/4T, and each end loses half.
inline double surface_tension(const Parameters& point) {
  return point.group.colours / (8 * point.temperature);
}

/// What each layer of a multicanonical chain takes off that tension. The first is the true one, and takes 0.
///
/// At one baryon number matter may be a drop, a rod or a slab, and the shapes between those have more surface
/// and hardly any weight. The other layers lower the tension until one shape melts into the next.
std::vector<double> surface_reliefs(const Parameters& point);

}  // namespace mdp::internal::continuous_time
