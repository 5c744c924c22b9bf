#pragma once

#include <algorithm>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal::exact {

/// The links of a torus as a plain list. The solvers share neither geometry nor weights with the samplers, so
/// that each checks the other.
struct SmallLattice {
  struct Link {
    int from;
    int to;
    bool temporal;
    int phase;  ///< φ, with the boundary condition
    int axis;
  };

  explicit SmallLattice(const Parameters& point) : dimensions(static_cast<int>(point.lattice.size())) {
    for (const int extent : point.lattice) volume *= extent;
    for (int site = 0; site < volume; ++site) {
      int phase = 1;
      for (int axis = 0, stride = 1; axis < dimensions; stride *= point.lattice[axis++]) {
        const int x = site / stride % point.lattice[axis];
        const int next = (x + 1) % point.lattice[axis];
        const bool twisted =
            next == 0 && std::count(point.antiperiodic.begin(), point.antiperiodic.end(), axis) > 0;
        links.push_back(
            {site, site + (next - x) * stride, axis == dimensions - 1, twisted ? -phase : phase, axis});
        if (x % 2 == 1) phase = -phase;
      }
    }
  }

  [[nodiscard]] const Link& link(int site, int axis) const { return links[site * dimensions + axis]; }

  int dimensions;
  int volume = 1;
  std::vector<Link> links;  ///< by site and axis
};

}  // namespace mdp::internal::exact
