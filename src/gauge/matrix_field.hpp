#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "gauge/complex_field.hpp"

namespace mdp::internal {

inline constexpr int kMaxGaugeColours = 4;

/// Calls body(n) with the number of colours as a constant of the type.
template <class Body>
decltype(auto) with_colours(int colours, const Body& body) {
  switch (colours) {
    case 1:
      return body(std::integral_constant<std::size_t, 1>());
    case 2:
      return body(std::integral_constant<std::size_t, 2>());
    case 3:
      return body(std::integral_constant<std::size_t, 3>());
    case kMaxGaugeColours:
      return body(std::integral_constant<std::size_t, kMaxGaugeColours>());
    default:
      throw std::invalid_argument("a gauge field has 1 to 4 colours");
  }
}

/// Several N × N complex matrices per site. A site's matrices lie together, each row by row.
class MatrixField {
 public:
  /// All matrices start as multiples of the identity.
  MatrixField(std::size_t sites, int components, int colours, double diagonal = 0)
      : colours_(colours),
        entries_per_matrix_(colours * colours),
        components_(components),
        entries_(sites * components_ * entries_per_matrix_) {
    for (std::size_t start = 0; start < entries_.size(); start += entries_per_matrix_) {
      for (std::size_t i = 0; i < entries_per_matrix_; i += colours + 1) entries_[start + i] = diagonal;
    }
  }

  [[nodiscard]] int colours() const { return colours_; }

  [[nodiscard]] Complex* matrix(std::size_t site, int component) {
    return entries_.data() + offset(site, component);
  }
  [[nodiscard]] const Complex* matrix(std::size_t site, int component) const {
    return entries_.data() + offset(site, component);
  }
  /// The standard lets an array of complex numbers be read as one of their parts.
  [[nodiscard]] double* numbers(std::size_t site, int component) {
    return reinterpret_cast<double*>(matrix(site, component));
  }
  [[nodiscard]] const double* numbers(std::size_t site, int component) const {
    return reinterpret_cast<const double*>(matrix(site, component));
  }
  [[nodiscard]] std::span<double> numbers() { return {numbers(0, 0), 2 * entries_.size()}; }

 private:
  [[nodiscard]] std::size_t offset(std::size_t site, int component) const {
    return (site * components_ + component) * entries_per_matrix_;
  }

  int colours_;
  std::size_t entries_per_matrix_;
  std::size_t components_;
  std::vector<Complex> entries_;
};

}  // namespace mdp::internal
