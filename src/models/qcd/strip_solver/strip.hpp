#pragma once

#include "core/point.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::qcd::transfer {

/// A two-dimensional point, as a circle of two sites that moves along the other axis.
struct Strip {
  struct Axis {
    double hopping = 1;  ///< γ in time
    double mu = 0;
    double mu_imaginary = 0;
    int boundary = 1;  ///< −1 if antiperiodic
  };

  /// One extent must be 2. If both are, the circle is time, which gives the Polyakov loop.
  explicit Strip(const Parameters& point)
      : group(point.group),
        circle_is_time(point.lattice[1] == 2),
        length(point.lattice[circle_is_time ? 0 : 1]),
        beta(point.beta * point.numbers.at("gauge_anisotropy")),
        mass(point.mass) {
    Axis& space = circle_is_time ? along : around;
    Axis& time = circle_is_time ? around : along;
    time.hopping = point.gamma;
    time.mu = group.special ? point.mu : 0;  // a phase of the temporal links absorbs it in U(N)
    time.mu_imaginary = group.special ? mu_imaginary(point) : 0;
    for (const int axis : point.antiperiodic) (axis == 0 ? space : time).boundary = -1;
  }

  Group group;
  bool circle_is_time;
  int length;
  double beta;  ///< of every plaquette, since all are temporal
  double mass;
  Axis around;
  Axis along;
  int loop_charge = 0;  ///< of the Polyakov loop; 0 for the mean of the loop and the antiloop
};

}  // namespace mdp::internal::qcd::transfer
