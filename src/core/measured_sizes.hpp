#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/point.hpp"

// The words of the key "measure" that several representations serve, and the names and sizes of what they
// give.
namespace mdp::internal {

inline constexpr const char* kWilson = "wilson";
inline constexpr const char* kPolyakov = "polyakov";
inline constexpr const char* kBaryonCorrelator = "baryon_correlator";
inline constexpr const char* kNuclearPotential = "nuclear_potential";
inline constexpr const char* kFreeEnergy = "free_energy";
inline constexpr const char* kReweighting = "reweighting";

inline constexpr const char* kPolyakovCorrelator = "polyakov_correlator";
inline constexpr const char* kStaticBaryonWeight = "static_baryon_weight";
inline constexpr const char* kStaticPairWeight = "static_pair_weight";

inline std::string numbered(const std::string& name, int number) {
  return name + "_" + std::to_string(number);
}

/// The share of the sites with that baryon number.
inline std::string site_fraction(int baryon) {
  return numbered(baryon < 0 ? "site_fraction_minus" : "site_fraction", std::abs(baryon));
}

inline std::string wilson_name(int in_space, int in_time) {
  return numbered("temporal_wilson", in_space) + "x" + std::to_string(in_time);
}

/// Distances in space are taken along its longest axes.
struct LongestAxes {
  explicit LongestAxes(const Parameters& point) {
    const int of_space = static_cast<int>(point.lattice.size()) - (has_time_axis(point) ? 1 : 0);
    extent = *std::max_element(point.lattice.begin(), point.lattice.begin() + of_space);
    for (int axis = 0; axis < of_space; ++axis) {
      if (point.lattice[axis] == extent) axes.push_back(axis);
    }
  }

  int extent;
  std::vector<int> axes;
};

/// The longest sides of the Wilson loops. Longer ones would close around the lattice.
struct WilsonSides {
  explicit WilsonSides(const Parameters& point)
      : in_space(std::min(point.wilson_size, LongestAxes(point).extent - 1)),
        in_time(std::min(point.wilson_size, point.lattice.back() - 1)) {}

  int in_space;
  int in_time;
};

}  // namespace mdp::internal
