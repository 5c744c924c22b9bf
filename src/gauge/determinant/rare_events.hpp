#pragma once

#include "core/point.hpp"
#include "series/measurements.hpp"

// The rare states of links that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal {

/// In trajectories, each of which renews the whole lattice.
inline constexpr double kRareModeStay = 4;

/// For one pair of the Dirac operator's modes near 0, which light quarks make rare but not negligible.
inline void allow_for_low_modes(const Parameters& point, Measurements& record) {
  const double twice_mass = 2 * point.mass;
  // What such a pair adds per site to the trace of the inverse on the even sites, beside a typical one.
  const double mode =
      1 / (twice_mass * twice_mass * (1 + twice_mass * twice_mass) * static_cast<double>(volume_of(point)));
  record.allow("condensate", mode * 2 * twice_mass);
  record.allow("susceptibility", mode * 2 * point.flavours);
}

}  // namespace mdp::internal
