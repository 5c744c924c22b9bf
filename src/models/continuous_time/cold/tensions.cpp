#include "models/continuous_time/cold/tensions.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"

namespace mdp::internal::continuous_time {

std::vector<double> surface_reliefs(const Parameters& point) {
  // A quarter to a third above the critical tensions of the Ising model.
  constexpr double kMeltingInPlane = 1.1;
  constexpr double kMeltingInSpace = 0.6;
  // A slab's surface fluctuates as exp(−tension) times the root of its area, and layers have to overlap.
  constexpr double kLayersPerFluctuation = 1.5;
  if (point.lattice.size() < 2) return {0};
  const double melting = point.lattice.size() == 2 ? kMeltingInPlane : kMeltingInSpace;
  const double area = 2 * static_cast<double>(volume_of(point)) / *std::ranges::max_element(point.lattice);
  const double coldest = std::exp(-surface_tension(point));
  const double span = std::max(std::exp(-melting) - coldest, 0.0);
  const auto steps = static_cast<int>(std::round(kLayersPerFluctuation * span * std::sqrt(area)));
  std::vector<double> reliefs = {0};
  for (int step = 1; step <= steps; ++step)
    reliefs.push_back(surface_tension(point) + std::log(coldest + span * step / steps));
  return reliefs;
}

}  // namespace mdp::internal::continuous_time
