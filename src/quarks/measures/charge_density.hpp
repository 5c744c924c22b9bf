#pragma once

#include <cmath>
#include <string>

#include "series/measurements.hpp"

namespace mdp::internal {

/// <charge>_density with its square and its plain average, for a charge that comes in whole units.
class ChargeDensity {
 public:
  /// `unit` is the density of one charge, or 0 in a theory that has none.
  ChargeDensity(const std::string& charge, double unit, Measurements& record)
      : unit_(unit),
        density_(record.declare(charge + "_density", Weighting::kSigned, unit)),
        square_(record.declare(charge + "_density_squared", Weighting::kSigned, unit * unit)),
        density_abs_(record.declare(charge + "_density_abs", Weighting::kPlain)) {}

  void add(double density, int sign) {
    density_.add(sign * density, sign);
    square_.add(sign * density * density, sign);
    square_.raise_quantum(unit_ * (2 * std::abs(density) - unit_));
    density_abs_.add(density);
  }

 private:
  double unit_;
  Observable& density_;
  Observable& square_;
  Observable& density_abs_;
};

}  // namespace mdp::internal
