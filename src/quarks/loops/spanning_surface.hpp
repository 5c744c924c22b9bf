#pragma once

#include <array>

#include "core/torus.hpp"

namespace mdp::internal {

/// Where a path is from its start, unwrapped.
using Offset = std::array<int, kMaxDimensions>;

/// Slides one step of a path along the later axes, until it lies level with the start on them, and moves
/// `offset` on. It calls add(origin, μ, ν, ±1) for each plaquette that the step sweeps. Over a closed path
/// that does not wind, those are a flux that cancels a unit current along the path.
template <class Add>
void comb_step(const Torus& torus, Site from, Direction direction, Offset& offset, const Add& add) {
  const int mu = axis_of(direction);
  const int current = orientation(direction);
  Site origin = current > 0 ? from : torus.neighbour(from, direction);
  for (int nu = torus.dimensions() - 1; nu > mu; --nu) {
    for (int left = offset[nu]; left > 0; --left) {
      origin = torus.neighbour(origin, backward(nu));
      add(origin, mu, nu, current);
    }
    for (int left = offset[nu]; left < 0; ++left) {
      add(origin, mu, nu, -current);
      origin = torus.neighbour(origin, forward(nu));
    }
  }
  offset[mu] += current;
}

}  // namespace mdp::internal
