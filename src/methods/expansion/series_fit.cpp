#include "methods/expansion/series_fit.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <span>

namespace mdp::internal {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kTerms = 24;
// In errors: how far a term has to stand out before it raises the scale, the ratio, and a warning.
constexpr double kShowsScale = 1;
constexpr double kShowsRatio = 2;
constexpr double kProvesRatio = 4;
/// Of its error. However small the first term is, the second may be this large: the first can vanish by
/// accident.
constexpr double kLeastSecondTerm = 0.5;
constexpr double kSlowestFall = 0.9;

/// Least squares for the first terms, of which those from `first_bound` on are held to 0 within `widths`.
class TermFit {
 public:
  TermFit(const std::vector<Rung>& rungs, int first_bound, const std::vector<double>& widths = {})
      : rungs_(static_cast<Eigen::Index>(rungs.size())), scaled_means_(rungs_) {
    const auto bound = static_cast<Eigen::Index>(widths.size());
    // Each term is in units of its width, or of the first error, so that the matrix is well scaled.
    units_ = VectorXd::Constant(first_bound + bound, *rungs.front().value.error);
    for (Eigen::Index k = 0; k < bound; ++k) units_[first_bound + k] = widths[k];
    MatrixXd design = MatrixXd::Zero(rungs_ + bound, units_.size());
    design.bottomRightCorner(bound, bound).setIdentity();
    for (Eigen::Index i = 0; i < rungs_; ++i) {
      const auto& [fugacity, value] = rungs[i];
      scaled_means_[i] = (*value.mean - *rungs.front().value.mean) / *value.error;
      for (Eigen::Index k = 0; k < units_.size(); ++k)
        design(i, k) = std::pow((1 - fugacity) / 2, k) * units_[k] / *value.error;
    }
    origin_ = *rungs.front().value.mean;
    responses_ = design.householderQr().solve(MatrixXd::Identity(design.rows(), design.rows()));
  }

  struct Sum {
    double mean;
    double noise;
    double truncation;
  };
  /// Of the terms, each times weight(order).
  template <class Weight>
  [[nodiscard]] Sum sum(const Weight& weight) const {
    VectorXd response = VectorXd::Zero(responses_.cols());
    for (Eigen::Index k = 0; k < units_.size(); ++k)
      response += weight(k) * units_[k] * responses_.row(k).transpose();
    return {weight(0) * origin_ + response.head(rungs_).dot(scaled_means_),
            response.head(rungs_).stableNorm(), response.tail(response.size() - rungs_).stableNorm()};
  }

 private:
  Eigen::Index rungs_;
  double origin_ = 0;
  VectorXd scaled_means_;
  VectorXd units_;
  MatrixXd responses_;  // of each term to one error of each rung, and to one width of each bound
};

/// The highest term of each polynomial fit. They are independent of each other.
std::vector<TermFit::Sum> leading_terms(const std::vector<Rung>& rungs) {
  std::vector<TermFit::Sum> terms;
  for (int order = 0; order < std::ssize(rungs); ++order)
    terms.push_back(TermFit(rungs, order + 1).sum([&](Eigen::Index k) { return k == order ? 1.0 : 0.0; }));
  return terms;
}

double beyond_noise(const TermFit::Sum& term, double errors) {
  const double size = std::abs(term.mean);
  const double noise = errors * term.noise;
  return size > noise ? std::sqrt(size - noise) * std::sqrt(size + noise) : 0;
}

/// `terms` start at the first that depends on the carriers.
double ratio_of(std::span<const TermFit::Sum> terms, double errors) {
  const double first = std::abs(terms.front().mean) + terms.front().noise;
  double ratio = 0;
  for (std::size_t k = 1; k < terms.size(); ++k)
    ratio = std::max(ratio, std::pow(beyond_noise(terms[k], errors) / first, 1 / static_cast<double>(k)));
  return ratio;
}

/// The expected sizes of the terms after the first.
std::vector<double> widths_of(std::span<const TermFit::Sum> terms, double ratio) {
  double scale = std::hypot(terms.front().mean, terms.front().noise);
  if (terms.size() > 1) scale = std::max(scale, kLeastSecondTerm * terms[1].noise / ratio);
  for (std::size_t k = 1; k < terms.size(); ++k)
    scale = std::max(scale, beyond_noise(terms[k], kShowsScale) / std::pow(ratio, k));
  std::vector<double> widths(kTerms);
  for (double& width : widths) width = scale *= ratio;
  return widths;
}

/// `expected` turns the ratio that is seen into the one to assume.
template <class Weight, class Expected>
SeriesFit fit_series(const std::vector<Rung>& rungs, int first, const Weight& weight,
                     const Expected& expected) {
  const std::vector<TermFit::Sum> all = leading_terms(rungs);
  const auto terms = std::span(all).subspan(first);
  SeriesFit fit{{}, {}, ratio_of(terms, kShowsRatio), ratio_of(terms, kProvesRatio)};
  // A ratio that is only seen may be noise, which should not make the error useless.
  fit.evidence.ratio =
      std::min(std::max(expected(std::min(fit.seen_ratio, kLargestRatio)), fit.proven_ratio), kSlowestFall);
  const auto [mean, noise, truncation] =
      TermFit(rungs, first + 1, widths_of(terms, fit.evidence.ratio)).sum(weight);
  fit.value = {mean, std::hypot(noise, truncation), std::nullopt};
  fit.evidence.truncation = truncation;
  for (int order = 0; order < std::ssize(rungs); ++order) {
    const TermFit::Sum sum = TermFit(order == 0 ? std::vector{rungs.front()} : rungs, order + 1).sum(weight);
    fit.evidence.orders.push_back({sum.mean, sum.noise, std::nullopt});
  }
  return fit;
}

}  // namespace

SeriesFit continue_to_sign(const std::vector<Rung>& rungs, double least_ratio) {
  return fit_series(
      rungs, 1, [](Eigen::Index /*order*/) { return 1.0; },
      [&](double seen) { return std::max(seen, least_ratio); });
}

// The constants of these two are set by the calibration in tests/physics/expansion_calibration_test.cpp.

SeriesFit integrate_to_sign(const std::vector<Rung>& rungs) {
  constexpr double kLeastRatio = 0.15;
  constexpr double kMargin = 1.25;
  return fit_series(
      rungs, 0, [](Eigen::Index order) { return 2 / static_cast<double>(order + 1); },
      [=](double seen) { return std::max(kMargin * seen, kLeastRatio); });
}

// An observable is a derivative of ln Z, so its terms from the first on fall as the density's do from order
// 0.
double ratio_of_observables(double ratio_of_density) {
  constexpr double kLeastRatio = 0.25;
  constexpr double kMargin = 1.5;
  return std::clamp(kMargin * ratio_of_density, kLeastRatio, kSlowestFall);
}

}  // namespace mdp::internal
