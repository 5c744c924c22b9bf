#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include "chain/measure.hpp"
#include "core/point.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal {

/// <charge>_density with its square and its plain average, for a charge that comes in whole units.
class ChargeDensity final : public Measure {
 public:
  /// `unit` is the density of one charge, or 0 in a theory that has none.
  ChargeDensity(const std::string& charge, double unit, std::function<double()> density, Measurements& record)
      : present_(std::move(density)),
        unit_(unit),
        density_(record.declare(charge + "_density", Weighting::kSigned)),
        square_(record.declare(charge + "_density_squared", Weighting::kSigned)),
        density_abs_(record.declare(charge + "_density_abs", Weighting::kPlain)),
        rare_(charge, unit, record) {}

  /// For a baryon number that has the phase of an imaginary μ, with that angle for each unit. The density is
  /// then imaginary.
  void turn_by(double angle, Measurements& record) {
    if (angle == 0) return;
    angle_per_density_ = angle / unit_;
    imaginary_ = &record.declare(kImaginaryDensity, Weighting::kSigned);
    imaginary_->raise_quantum(unit_);
    record.allow("sign", 2);
  }

  void take(int sign) override {
    const double density = present_();
    const double weight = sign_factor ? sign * sign_factor() : sign;
    density_.add(imaginary_ != nullptr ? 0 : weight * density, weight);
    // The filing multiplies by the cosine, which leaves the sine.
    if (imaginary_ != nullptr)
      imaginary_->add(weight * density * std::tan(angle_per_density_ * density), weight);
    square_.add(weight * density * density, weight);
    density_abs_.add(density);
    rare_.allow_beside(density);
  }

  /// If there is one, it multiplies the present sign, and leaves its mean the same at every charge.
  std::function<double()> sign_factor;

 private:
  std::function<double()> present_;
  double unit_;
  double angle_per_density_ = 0;
  Observable* imaginary_ = nullptr;
  Observable& density_;
  Observable& square_;
  Observable& density_abs_;
  RareCharge rare_;
};

}  // namespace mdp::internal
