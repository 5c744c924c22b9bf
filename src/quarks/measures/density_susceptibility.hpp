#pragma once

#include <string>

#include "core/point.hpp"
#include "series/formula.hpp"

namespace mdp::internal {

/// V times the variance of <charge>_density, from <charge>_density_squared.
inline Formula density_susceptibility(const std::string& charge, const Parameters& point) {
  const double volume = spacetime_volume(point);
  const bool is_imaginary = charge == "baryon" && baryon_angle(point) != 0;
  return {charge + "_susceptibility",
          {charge + "_density_squared", is_imaginary ? kImaginaryDensity : charge + "_density"},
          [volume, unit_squared = is_imaginary ? -1 : 1](std::span<const double> means) {
            return volume * (means[0] - unit_squared * means[1] * means[1]);
          },
          [volume](std::span<const double>, std::span<const double> quanta) {
            return volume * quanta[1] * quanta[1];
          }};
}

/// The susceptibility less V times the square of all flavours' condensate.
inline Formula connected_susceptibility(const Parameters& point) {
  const double volume = spacetime_volume(point) * point.flavours * point.flavours;
  return {"connected_susceptibility",
          {"susceptibility", "condensate"},
          [volume](std::span<const double> means) { return means[0] - volume * means[1] * means[1]; },
          // Next to a condensate of more than one event's worth, the subtraction cancels all but the square.
          [volume](std::span<const double> means, std::span<const double> quanta) {
            return means[1] <= quanta[1] ? quanta[0] : volume * quanta[1] * quanta[1];
          }};
}

}  // namespace mdp::internal
