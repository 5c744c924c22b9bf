#pragma once

#include "mdp/parameters.hpp"

namespace mdp::internal::qcd {

/// About ⟨tr P⟩ around that axis at strong coupling, or with a charge of −1 ⟨tr P†⟩, from straight quarks
/// alone.
double static_trace(const Parameters& point, int axis, int charge);

/// The simplest surfaces of flux in a configuration, by the first terms of the strong-coupling series.
struct ExpectedFlux {
  struct Kind {
    void add(double more, double effect_of_each) {
      number += more;
      effect += more * effect_of_each;
    }

    double number = 0;
    double effect = 0;  ///< of them all, on the plaquette
  };

  explicit ExpectedFlux(const Parameters& point);

  double excited = 0;  ///< plaquettes inside quark loops, if the quarks are light
  Kind cubes;
  Kind tubes;
  Kind planes;
  Kind strips;
  double stiff_strips = 0;  ///< those whose quarks hardly ever step aside
};

}  // namespace mdp::internal::qcd
