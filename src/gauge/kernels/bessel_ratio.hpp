#pragma once

#include <array>
#include <cmath>
#include <cstddef>

// I₁(κ)/I₀(κ), the length of a U(1) effective link, to a relative 10⁻⁹ or better. The coefficients are shared
// by the scalar function here and by the vector kernel. They are listed from the highest power down.
namespace mdp::internal::bessel {

/// Where the continued fraction hands over to the asymptotic series.
inline constexpr double kCrossover = 20;
inline constexpr std::size_t kDegree = 11;

struct Fraction {
  std::array<double, kDegree + 1> numerator{};
  std::array<double, kDegree + 1> denominator{};
};

/// I₁/(κ I₀) = 1/(2 + κ²/(4 + κ²/(6 + …))), cut off and multiplied out as polynomials in κ². All their
/// coefficients are positive, so nothing cancels.
inline constexpr Fraction kFraction = [] {
  Fraction tail;
  tail.denominator[kDegree] = 1;
  for (std::size_t level = 2 * kDegree + 1; level >= 1; --level) {
    Fraction next;
    next.numerator = tail.denominator;
    for (std::size_t i = 0; i <= kDegree; ++i) {
      next.denominator[i] = 2.0 * static_cast<double>(level) * tail.denominator[i];
      if (i < kDegree) next.denominator[i] += tail.numerator[i + 1];
    }
    tail = next;
  }
  return tail;
}();

/// In powers of 1/κ. Each term follows from the earlier ones by r′ = 1 − r/κ − r², which r = I₁/I₀ obeys.
inline constexpr std::array<double, 10> kAsymptotic = [] {
  std::array<double, 10> rising{1};
  for (std::size_t n = 1; n < rising.size(); ++n) {
    double sum = (static_cast<double>(n) - 2) * rising[n - 1];
    for (std::size_t k = 1; k < n; ++k) sum -= rising[k] * rising[n - k];
    rising[n] = sum / 2;
  }
  std::array<double, 10> falling{};
  for (std::size_t n = 0; n < rising.size(); ++n) falling[n] = rising[rising.size() - 1 - n];
  return falling;
}();

template <std::size_t Terms>
constexpr double polynomial(const std::array<double, Terms>& coefficients, double x) {
  // Two interleaved Horner chains halve the latency.
  static_assert(Terms % 2 == 0);
  double odd = coefficients[0];
  double even = coefficients[1];
  for (std::size_t i = 2; i < Terms; i += 2) {
    odd = odd * (x * x) + coefficients[i];
    even = even * (x * x) + coefficients[i + 1];
  }
  return odd * x + even;
}

/// I₁(κ)/(κ I₀(κ)) from κ². It is 1/2 at κ = 0.
inline double ratio_over_argument(double kappa_squared) {
  if (kappa_squared <= kCrossover * kCrossover) {
    return polynomial(kFraction.numerator, kappa_squared) / polynomial(kFraction.denominator, kappa_squared);
  }
  const double inverse = 1 / std::sqrt(kappa_squared);
  return polynomial(kAsymptotic, inverse) * inverse;
}

}  // namespace mdp::internal::bessel
