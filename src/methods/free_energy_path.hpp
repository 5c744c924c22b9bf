#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal {

/// The way from where Z is known to a point. Along each leg, the derivative of −ln(Z_abs)/V is a plain
/// average.
struct FreeEnergyPath {
  /// The derivative by the leg's coordinate is the offset, plus each of some observables times its slope.
  struct Rung {
    Parameters point = {};
    std::map<std::string, double> slopes = {};  ///< none where the derivative is known to be 0
    double offset = 0;
  };

  /// Its rungs do not depend on where it ends, so the points of a scan share them.
  struct Leg {
    std::function<Rung(double position)> rung_at;
    std::vector<double> positions;
    double from;
    double to;
  };

  /// A multicanonical point knows itself beside the full lattice, and lacks only what the gauge field adds.
  explicit FreeEnergyPath(const Parameters& point);

  double known = 0;
  std::vector<Leg> legs;
  /// Closed surfaces of non-Abelian flux keep a sign however heavy the quarks. This point, if there is one,
  /// measures it.
  std::optional<Parameters> heavy;
};

}  // namespace mdp::internal
