#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "core/point.hpp"
#include "core/torus.hpp"
#include "quarks/rare_events.hpp"
#include "series/formula.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// The variances of the chiral current, which is conserved at m = 0. Its sum J over the links of an axis of
/// space gives the helicity modulus. What crosses one slice, of space or of time, is a charge.
class ChiralCurrents {
 public:
  using Currents = std::array<double, kMaxDimensions>;
  /// The helicity modulus, and the squares of the spatial and of the temporal charge.
  using Values = std::array<double, 3>;

  /// It is 1 where the lattice is as long in time as in space, in physical units.
  static Formula variance_ratio() {
    return {"charge_variance_ratio",
            {"temporal_charge_variance", "spatial_charge_variance"},
            [](std::span<const double> means) { return means[1] > 0 ? means[0] / means[1] : NAN; },
            [](std::span<const double> means, std::span<const double> quanta) {
              return means[1] > 0 ? (quanta[0] + quanta[1] * means[0] / means[1]) / means[1] : 0;
            }};
  }

  ChiralCurrents(const Parameters& point, Measurements& record)
      : space_(point.lattice.begin(), point.lattice.end() - (has_time_axis(point) ? 1 : 0)),
        volume_(spacetime_volume(point)) {
    observables_ = {&record.declare("helicity_modulus", Weighting::kSigned),
                    &record.declare("spatial_charge_variance", Weighting::kSigned),
                    &record.declare("temporal_charge_variance", Weighting::kSigned)};
    allow_for_windings(space_, volume_, record);
  }

  /// Takes each J and the temporal charge.
  [[nodiscard]] Values values_of(const Currents& currents, double charge) const {
    Values values = {0, 0, charge * charge};
    for (std::size_t axis = 0; axis < space_.size(); ++axis) {
      const double square = currents[axis] * currents[axis] / static_cast<double>(space_.size());
      values[0] += square / volume_;
      values[1] += square / (1.0 * space_[axis] * space_[axis]);
    }
    return values;
  }

  void add(const Values& values, int sign) {
    for (std::size_t i = 0; i < values.size(); ++i) observables_[i]->add(sign * values[i], sign);
  }

 private:
  std::vector<int> space_;
  double volume_;
  std::array<Observable*, 3> observables_{};
};

}  // namespace mdp::internal
