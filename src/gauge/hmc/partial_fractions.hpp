#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace mdp::internal::hmc {

/// x^−power as Σ weight/(x + shift), for a power between 0 and 1.
///
/// It is sin(π power)/π times the integral of t^(1 − power)/(x + t) over ln t. The trapezoidal rule with the
/// step h is off by about 4 exp(−2π²/h). Each of its two tails is one more term with the same first two
/// moments, so outside the range it is off by about (x/lowest)⁻² and (x/highest)².
struct PartialFractions {
  /// 1/x
  PartialFractions() : shifts{0}, weights{1} {}

  PartialFractions(double power, double lowest, double highest, double step) {
    const auto weight_at = [&](double shift) {
      return std::sin(std::numbers::pi * power) / std::numbers::pi * step * std::pow(shift, 1 - power);
    };
    const auto tail = [&](double rate) { return 1 / std::expm1(step * rate); };
    shifts = {lowest * tail(2 - power) / tail(1 - power)};
    weights = {weight_at(lowest) * tail(1 - power)};
    for (int node = 0; shifts.back() < highest; ++node) {
      shifts.push_back(lowest * std::exp(node * step));
      weights.push_back(weight_at(shifts.back()));
    }
    const double stretch = tail(power) / tail(1 + power);
    shifts.push_back(shifts.back() * stretch);
    weights.push_back(weights.back() * tail(power) * stretch);
  }

  std::vector<double> shifts;  ///< rising
  std::vector<double> weights;
};

}  // namespace mdp::internal::hmc
