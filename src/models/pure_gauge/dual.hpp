#pragma once

#include <array>
#include <cstddef>

namespace mdp::internal::pure_gauge {

/// A number with its derivatives by N variables.
template <std::size_t N>
struct Dual {
  double value = 0;
  std::array<double, N> slope{};

  static Dual variable(double value, std::size_t index) {
    Dual x{value};
    x.slope[index] = 1;
    return x;
  }

  friend Dual operator+(Dual a, const Dual& b) {
    a.value += b.value;
    for (std::size_t i = 0; i < N; ++i) a.slope[i] += b.slope[i];
    return a;
  }
  friend Dual operator*(double factor, Dual a) {
    a.value *= factor;
    for (double& part : a.slope) part *= factor;
    return a;
  }
  friend Dual operator-(const Dual& a, const Dual& b) { return a + -1 * b; }
  friend Dual operator*(const Dual& a, const Dual& b) {
    Dual c{a.value * b.value};
    for (std::size_t i = 0; i < N; ++i) c.slope[i] = a.slope[i] * b.value + a.value * b.slope[i];
    return c;
  }
  /// 1/(offset + a)
  friend Dual reciprocal(double offset, const Dual& a) {
    const double inverse = 1 / (offset + a.value);
    Dual c = -inverse * inverse * a;
    c.value = inverse;
    return c;
  }
};

}  // namespace mdp::internal::pure_gauge
