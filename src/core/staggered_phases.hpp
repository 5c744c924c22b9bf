#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/torus.hpp"

namespace mdp::internal {

/// The signs in the staggered Dirac operator, on a torus with even extents.
class StaggeredPhases {
 public:
  StaggeredPhases(const Torus& torus, const std::vector<int>& antiperiodic_axes) : torus_(torus) {
    for (int axis = 1; axis < torus.dimensions(); ++axis) {
      earlier_axes_[axis] = earlier_axes_[axis - 1] | torus.parity_bit(axis - 1);
    }
    for (const int axis : antiperiodic_axes) antiperiodic_[axis] = 1;
  }

  /// s φ: the sign of the operator's entry for the step from `site`, boundary condition included.
  [[nodiscard]] int step_sign(Site site, Direction direction) const {
    const int axis = axis_of(direction);
    const int flips = __builtin_parityll(site.bits & earlier_axes_[axis]) ^ (direction & 1) ^
                      (antiperiodic_[axis] & static_cast<int>(torus_.wraps(site, direction)));
    return 1 - 2 * flips;
  }

  /// A quark's propagator between two sites, over that from the origin to their difference. It is 0 unless
  /// they are an even number of steps apart along each axis of space.
  [[nodiscard]] int sign_of_translation(Site from, Site to) const {
    int flips = 0;
    for (int axis = 0; axis < torus_.dimensions(); ++axis) {
      const int steps = torus_.coordinate(to, axis) - torus_.coordinate(from, axis);
      if (steps % 2 != 0 && axis != torus_.time_axis()) return 0;
      flips += steps % 2 != 0 ? __builtin_parityll(from.bits & earlier_axes_[axis]) : 0;
      flips += steps < 0 ? antiperiodic_[axis] : 0;
    }
    return 1 - 2 * (flips % 2);
  }

  /// σ of a loop straight around time. Its even number of equal phases cancels, and leaves the boundary's.
  [[nodiscard]] int static_loop_sign() const { return 2 * antiperiodic_[torus_.time_axis()] - 1; }

 private:
  const Torus& torus_;
  std::array<std::uint64_t, kMaxDimensions> earlier_axes_{};
  std::array<int, kMaxDimensions> antiperiodic_{};
};

}  // namespace mdp::internal
