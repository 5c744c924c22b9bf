// With the singular values s = √x of K, θ = arg det K and j = 0 … N − 1,
//
//     z ∝ Σ_q cos(qθ) det[s_i^j I_(q+j)(s_i)] / det[x_i^j],      with q = 0 alone in U(N).
//
// As it stands this overflows at large s, and is 0/0 where two s meet. Both are cured by u_q = s I_(q+1)/I_q.
// Bessel's recurrence turns the columns into I_q · (1, u_q, x, x u_q), and gives a continued fraction:
//
//     u_q = x ρ_q,      ρ_q = 1/(2q + 2 + u_(q+1)).
//
// The quotient H_q of det[1, u_q, x, x u_q] and det[x^j] is made of divided differences of u_q. Those obey
// the same fraction by Leibniz's rule, which never subtracts two close values. What is left is a nested sum:
//
//     z ∝ Π_i I_0(s_i) · Re (2 S_0 − H_0),      S_q = H_q + D Π_i ρ_q(x_i) · S_(q+1).
#include "models/pure_gauge/one_link_integral.hpp"

#include <cmath>

#include "models/pure_gauge/dual.hpp"

namespace mdp::internal::pure_gauge {
namespace {

constexpr double kMostCancellation = 1e6;

/// The divided differences of u_q and ρ_q: the entry [i][j] is that over x_i … x_j.
template <std::size_t N>
class BesselFraction {
 public:
  using Number = Dual<N>;

  explicit BesselFraction(std::span<const double> eigenvalues) {
    for (std::size_t i = 0; i < N; ++i) x_[i] = Number::variable(eigenvalues[i], i);
  }

  /// From q + 1 to q.
  void descend(int q) {
    for (std::size_t i = 0; i < N; ++i) rho_[i][i] = reciprocal(2 * q + 2, u_[i][i]);
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t j = i + 1; j < N; ++j) {
        Number sum = rho_[i][i] * u_[i][j];
        for (std::size_t k = i + 1; k < j; ++k) sum = sum + rho_[i][k] * u_[k][j];
        rho_[i][j] = -1 * (sum * rho_[j][j]);
      }
    }
    for (std::size_t i = 0; i < N; ++i) {
      u_[i][i] = x_[i] * rho_[i][i];
      for (std::size_t j = i + 1; j < N; ++j) u_[i][j] = x_[i] * rho_[i][j] + rho_[i + 1][j];
    }
  }

  [[nodiscard]] double rho(std::size_t i) const { return rho_[i][i].value; }

  [[nodiscard]] Number rho_product() const {
    Number product = rho_[0][0];
    for (std::size_t i = 1; i < N; ++i) product = product * rho_[i][i];
    return product;
  }

  /// H_q, up to a sign that does not depend on q.
  [[nodiscard]] Number quotient() const {
    const auto& u = u_[0];
    if constexpr (N == 1) {
      return {1};
    } else if constexpr (N < 4) {
      return u[N - 1];
    } else {
      return u[2] * (x_[3] * u[3] + u[2]) - u[3] * (x_[2] * u[2] + u[1]);
    }
  }

 private:
  std::array<Number, N> x_;
  std::array<std::array<Number, N>, N> u_{};
  std::array<std::array<Number, N>, N> rho_{};
};

template <std::size_t N>
std::optional<OneLinkGradient> gradient(std::span<const double> eigenvalues,
                                        std::optional<Complex> determinant) {
  // The fraction and the sum both converge as exp(−q²/s).
  const int depth = 14 + static_cast<int>(std::sqrt(44 * std::sqrt(eigenvalues.back())));
  BesselFraction<N> fraction(eigenvalues);
  const Complex d = determinant.value_or(0);
  const double modulus = std::sqrt(squared_modulus(d));
  Dual<N> real;  // of S_q
  Dual<N> imaginary;
  Complex by_determinant;
  double absolute = 0;  // S_q with no phases
  for (int q = depth; q >= 0; --q) {
    fraction.descend(q);
    if (!determinant && q > 0) continue;
    const Dual<N> term = (q == 0 ? 0.5 : 1.0) * fraction.quotient();
    const Dual<N> ratio = fraction.rho_product();
    by_determinant = ratio.value * (Complex(real.value, imaginary.value) + d * by_determinant);
    const Dual<N> turned = d.real() * real - d.imag() * imaginary;
    imaginary = ratio * (d.real() * imaginary + d.imag() * real);
    real = term + ratio * turned;
    absolute = std::abs(term.value) + modulus * ratio.value * absolute;
  }
  if (!(kMostCancellation * std::abs(real.value) > absolute)) return std::nullopt;
  OneLinkGradient result{{}, by_determinant / real.value};
  for (std::size_t i = 0; i < N; ++i)
    result.by_eigenvalue[i] = fraction.rho(i) / 2 + real.slope[i] / real.value;
  return result;
}

}  // namespace

std::optional<OneLinkGradient> one_link_gradient(std::span<const double> eigenvalues,
                                                 std::optional<Complex> determinant) {
  return with_colours(static_cast<int>(eigenvalues.size()),
                      [&](auto n) { return gradient<n>(eigenvalues, determinant); });
}

}  // namespace mdp::internal::pure_gauge
