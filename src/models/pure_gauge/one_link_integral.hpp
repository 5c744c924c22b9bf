#pragma once

#include <array>
#include <optional>
#include <span>

#include "gauge/matrix_field.hpp"

namespace mdp::internal::pure_gauge {

/// z(K) = ∫dU exp Re tr K†U depends on the eigenvalues x of K†K and, in SU(N), on D = det K. This is
/// d ln z = Σ by_eigenvalue dx + Re by_determinant dD.
struct OneLinkGradient {
  std::array<double, kMaxGaugeColours> by_eigenvalue{};
  Complex by_determinant;
};

/// `eigenvalues` rise, and may meet or vanish. `determinant` is given for SU(N) only. There is no answer
/// where the sum over q cancels to below 10⁻⁶ of its terms, which takes a large K whose determinant is far
/// from positive.
std::optional<OneLinkGradient> one_link_gradient(std::span<const double> eigenvalues,
                                                 std::optional<Complex> determinant);

}  // namespace mdp::internal::pure_gauge
