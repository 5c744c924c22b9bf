#include "models/qcd/strip_solver/characters.hpp"

#include <Eigen/LU>
#include <cmath>

namespace mdp::internal::qcd::transfer {
namespace {

/// I_n(x)/I_0(x) falls as exp(−n²/2x) or as (x/2)^n/n!. It is below 1e-30 from n = 12√x + 24 on.
constexpr double kOrdersPerRoot = 12;
constexpr int kLeastOrders = 24;

}  // namespace

Characters::Characters(Group group, double beta) : group_(group) {
  const double x = beta / group.colours;
  bessel_.resize(static_cast<int>(kOrdersPerRoot * std::sqrt(x)) + kLeastOrders);
  // Downwards, the recurrence for I_n/I_(n−1) forgets where it started.
  long double ratio = 0;
  for (std::size_t n = bessel_.size() - 1; n > 0; --n) bessel_[n] = ratio = x / (2.0L * n + x * ratio);
  bessel_[0] = 1;
  std::partial_sum(bessel_.begin(), bessel_.end(), bessel_.begin(), std::multiplies<>());

  // e^x is the sum of I_n over all integers.
  const long double log_i0 = x - std::log(2 * std::accumulate(bessel_.begin(), bessel_.end(), 0.0L) - 1);
  trivial_ = coefficient(Weight(group.colours));
  log_trivial_ = static_cast<double>(std::log(trivial_) + group.colours * log_i0);
}

double Characters::weight(const Weight& irrep) {
  return static_cast<double>(coefficient(irrep) / trivial_) / dimension_of(irrep);
}

double Characters::slope(const Weight& irrep) {
  long double sum = 0;
  for (const Weight& next : one_box_away(irrep, group_)) sum += coefficient(next);
  return static_cast<double>(sum / trivial_) / (2 * group_.colours * dimension_of(irrep));
}

long double Characters::coefficient(const Weight& irrep) {
  const auto [place, is_new] = coefficients_.try_emplace(irrep, 0);
  if (is_new) {
    const int reach = group_.special ? static_cast<int>(bessel_.size()) : 0;
    for (int shift = -reach; shift <= reach; ++shift) place->second += bessel_determinant(irrep, shift);
  }
  return place->second;
}

long double Characters::bessel_determinant(const Weight& irrep, int shift) const {
  // At large β the terms cancel to a part in β^(N(N−1)/2), hence the long double.
  Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic> matrix(group_.colours, group_.colours);
  for (int i = 0; i < group_.colours; ++i) {
    for (int j = 0; j < group_.colours; ++j) {
      const std::size_t order = std::abs(irrep[j] - j + i + shift);
      matrix(i, j) = order < bessel_.size() ? bessel_[order] : 0;
    }
  }
  return matrix.fullPivLu().determinant();
}

}  // namespace mdp::internal::qcd::transfer
