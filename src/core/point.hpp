#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <string_view>

#include "mdp/parameters.hpp"

// What follows from a point's parameters in every model.
namespace mdp::internal {

inline std::size_t volume_of(const Parameters& point) {
  return std::accumulate(point.lattice.begin(), point.lattice.end(), std::size_t{1}, std::multiplies<>());
}

inline bool has_time_axis(const Parameters& point) { return point.temperature == 0; }
/// N_t, or in continuous time 1/T.
inline double time_extent(const Parameters& point) {
  return has_time_axis(point) ? point.lattice.back() : 1 / point.temperature;
}
inline std::size_t space_volume(const Parameters& point) {
  return volume_of(point) / (has_time_axis(point) ? point.lattice.back() : 1);
}
/// Of a full lattice.
inline std::size_t most_baryons(const Parameters& point) { return space_volume(point) * point.flavours; }
inline double spacetime_volume(const Parameters& point) {
  return static_cast<double>(space_volume(point)) * time_extent(point);
}

/// Whether the key "measure" has that word.
inline bool asks_for(const Parameters& point, std::string_view measurement) {
  return std::find(point.measure.begin(), point.measure.end(), measurement) != point.measure.end();
}

/// Whether that one of a point's chains starts with a baryon on every site.
inline bool starts_full(const Parameters& point, int index) {
  return point.start == "full" || (point.start == "mixed" && index % 2 == 1);
}

inline constexpr const char* kMuImaginary = "mu_imaginary";
inline constexpr const char* kImaginaryDensity = "baryon_density_imaginary";

inline constexpr const char* kMuIsospin = "mu_isospin";

/// 0 in the models that lack the key.
inline double number_of(const Parameters& point, const char* key) {
  const auto found = point.numbers.find(key);
  return found == point.numbers.end() ? 0 : found->second;
}
inline double mu_imaginary(const Parameters& point) { return number_of(point, kMuImaginary); }
/// The u quark has μ plus this, and the d quark μ less this.
inline double mu_isospin(const Parameters& point) { return number_of(point, kMuIsospin); }

inline Parameters at_real_mu(Parameters point) {
  if (point.numbers.contains(kMuImaginary)) point.numbers[kMuImaginary] = 0;
  return point;
}

/// The phase that an imaginary μ gives to each baryon.
inline double baryon_angle(const Parameters& point) {
  return point.group.special ? point.group.colours * time_extent(point) * mu_imaginary(point) : 0;
}

/// In U(N) a phase of the links absorbs μ. It leaves this factor on Re tr P, or with a charge of −1 on Re tr
/// P†. With a charge of 0 it is the mean of both.
inline double absorbed_mu_factor(const Parameters& point, int charge = 0) {
  if (point.group.special) return 1;
  const double exponent = point.mu * time_extent(point);
  return (charge == 0 ? std::cosh(exponent) : std::exp(-charge * exponent)) *
         std::cos(mu_imaginary(point) * time_extent(point));
}

/// No config has this key. The expansion gives it to the chains that it plans.
inline constexpr const char* kFugacity = "fugacity";

/// The weight λ of a small negative carrier. Nothing for a chain that does not follow carriers.
inline std::optional<double> fugacity_of(const Parameters& point) {
  const auto found = point.numbers.find(kFugacity);
  return found == point.numbers.end() ? std::nullopt : std::optional(found->second);
}

inline Parameters at_fugacity(Parameters point, double fugacity) {
  point.numbers[kFugacity] = fugacity;
  return point;
}

}  // namespace mdp::internal
