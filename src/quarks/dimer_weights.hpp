#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

// The strong-coupling weights as logarithms, which stay in range for any N, mass and γ.
namespace mdp::internal {

inline constexpr double kLogZero = -std::numeric_limits<double>::infinity();

/// Keeps a weight and the product of two finite. Whatever competes with a factor of e²⁰⁰ is never drawn
/// either way.
inline double bounded_exp(double exponent) { return std::exp(std::clamp(exponent, -200.0, 200.0)); }

double log_factorial(int n);

/// ln of (N!/n!) (2m)ⁿ
inline double log_site_weight(int colours, int monomers, double mass) {
  if (monomers < 0) return kLogZero;
  return log_factorial(colours) - log_factorial(monomers) +
         (monomers > 0 ? monomers * std::log(2 * mass) : 0);
}

/// ln of (N − k)!/(N! k!) γ²ᵏ
inline double log_link_weight(int colours, int dimers, double gamma) {
  return log_factorial(colours - dimers) - log_factorial(colours) - log_factorial(dimers) +
         2 * dimers * std::log(gamma);
}

/// ln Σ exp
inline double log_sum(std::span<const double> logs) {
  const double largest = *std::max_element(logs.begin(), logs.end());
  if (largest == kLogZero) return kLogZero;
  double sum = 0;
  for (const double term : logs) sum += std::exp(term - largest);
  return largest + std::log(sum);
}

}  // namespace mdp::internal
