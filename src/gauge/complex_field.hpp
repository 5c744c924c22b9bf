#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "core/torus.hpp"

namespace mdp::internal {

using Complex = std::complex<double>;

/// |z|². std::norm may square a hypot, which is ten times slower.
inline double squared_modulus(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

/// z for orientation +1 and z† for −1.
inline Complex oriented(Complex z, int orientation) { return {z.real(), orientation * z.imag()}; }

/// Vector kernels work on this many sites at a time on every processor, so that a chain draws the same
/// random numbers whatever the width of the vector unit.
inline constexpr std::size_t kBlock = 8;

constexpr std::size_t padded(std::size_t sites) { return (sites + kBlock - 1) / kBlock * kBlock; }

/// Several complex numbers per site, laid out for the vector unit: for each component, a row of real parts
/// and a row of imaginary parts. A load may reach up to one row beyond any row, which lets a kernel fetch
/// both candidates for a block's neighbours without a test.
class ComplexField {
 public:
  ComplexField(std::size_t sites, int components)
      : row_(padded(sites) + kBlock), numbers_((2 * static_cast<std::size_t>(components) + 2) * row_) {}

  [[nodiscard]] std::size_t row_length() const { return row_ - kBlock; }
  [[nodiscard]] double* real(int component) { return numbers_.data() + offset(component); }
  [[nodiscard]] const double* real(int component) const { return numbers_.data() + offset(component); }
  [[nodiscard]] double* imag(int component) { return real(component) + row_; }
  [[nodiscard]] const double* imag(int component) const { return real(component) + row_; }

  [[nodiscard]] Complex get(int component, std::size_t site) const {
    return {real(component)[site], imag(component)[site]};
  }
  [[nodiscard]] Complex get(Link link) const { return get(link.axis, link.origin); }
  void set(int component, std::size_t site, Complex value) {
    real(component)[site] = value.real();
    imag(component)[site] = value.imag();
  }

  [[nodiscard]] std::span<double> numbers() { return {real(0), numbers_.size() - 2 * row_}; }

 private:
  [[nodiscard]] std::size_t offset(int component) const {
    return (2 * static_cast<std::size_t>(component) + 1) * row_;
  }

  std::size_t row_;  // with a gap, or rows of 2ⁿ sites would all fight for the same cache sets
  std::vector<double> numbers_;
};

}  // namespace mdp::internal
