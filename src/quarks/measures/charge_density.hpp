#pragma once

#include <functional>
#include <string>
#include <utility>

#include "chain/measure.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal {

/// <charge>_density with its square and its plain average, for a charge that comes in whole units.
class ChargeDensity final : public Measure {
 public:
  /// `unit` is the density of one charge, or 0 in a theory that has none.
  ChargeDensity(const std::string& charge, double unit, std::function<double()> density, Measurements& record)
      : present_(std::move(density)),
        density_(record.declare(charge + "_density", Weighting::kSigned)),
        square_(record.declare(charge + "_density_squared", Weighting::kSigned)),
        density_abs_(record.declare(charge + "_density_abs", Weighting::kPlain)),
        rare_(charge, unit, record) {}

  void take(int sign) override {
    const double density = present_();
    const double weight = sign_factor ? sign * sign_factor() : sign;
    density_.add(weight * density, weight);
    square_.add(weight * density * density, weight);
    density_abs_.add(density);
    rare_.allow_beside(density);
  }

  /// If there is one, it multiplies the present sign, and leaves its mean the same at every charge.
  std::function<double()> sign_factor;

 private:
  std::function<double()> present_;
  Observable& density_;
  Observable& square_;
  Observable& density_abs_;
  RareCharge rare_;
};

}  // namespace mdp::internal
