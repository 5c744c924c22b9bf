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
constexpr double kLaterShowsScale = 3;  // from the third on, whose noise far exceeds their likely size
constexpr double kShowsRatio = 2;
constexpr double kProvesRatio = 4;
/// Of its error. However small the first term is, the second may be this large: the first can vanish by
/// accident.
constexpr double kLeastSecondTerm = 0.5;
constexpr double kHighestRatio = 0.9;
// These give pulls near 1 in tests/physics/expansion_calibration_test.cpp.
constexpr double kMarginOfRatio = 1.2;
constexpr double kLeastRatioOfDensity = 0.15;
constexpr double kLeastRatioOfObservables = 0.2;

/// Least squares for the first terms, of which those from `first_bound` on are held within `widths` to
/// `trend` times the last. Order 0 sets no trend.
class TermFit {
 public:
  TermFit(const std::vector<Rung>& rungs, int first_bound, const std::vector<double>& widths = {},
          double trend = 0)
      : rungs_(static_cast<Eigen::Index>(rungs.size())), scaled_means_(rungs_) {
    const auto bound = static_cast<Eigen::Index>(widths.size());
    // Each term is in units of its width, or of the first error, so that the matrix is well scaled.
    units_ = VectorXd::Constant(first_bound + bound, *rungs.front().value.error);
    for (Eigen::Index k = 0; k < bound; ++k) units_[first_bound + k] = widths[k];
    MatrixXd design = MatrixXd::Zero(rungs_ + bound, units_.size());
    design.bottomRightCorner(bound, bound).setIdentity();
    for (Eigen::Index k = std::max(first_bound, 2); k < units_.size(); ++k)
      design(rungs_ + k - first_bound, k - 1) = -trend * units_[k - 1] / units_[k];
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
  terms.reserve(rungs.size());
  for (int order = 0; order < std::ssize(rungs); ++order)
    terms.push_back(TermFit(rungs, order + 1).sum([&](Eigen::Index k) { return k == order ? 1.0 : 0.0; }));
  return terms;
}

double beyond_noise(const TermFit::Sum& term, double errors) {
  const double size = std::abs(term.mean);
  const double noise = errors * term.noise;
  return size > noise ? std::sqrt(size - noise) * std::sqrt(size + noise) : 0;
}

/// `terms` start at the first that depends on the carriers. The second counts beyond that many errors. Later
/// ones have to be beyond doubt, since their roots would blow up their noise.
double ratio_of(std::span<const TermFit::Sum> terms, double errors) {
  const double first = std::abs(terms.front().mean) + terms.front().noise;
  double ratio = 0;
  for (std::size_t k = 1; k < terms.size(); ++k)
    ratio = std::max(ratio, std::pow(beyond_noise(terms[k], k == 1 ? errors : kProvesRatio) / first,
                                     1 / static_cast<double>(k)));
  return ratio;
}

/// The expected sizes of the terms after the first.
std::vector<double> widths_of(std::span<const TermFit::Sum> terms, double ratio) {
  double scale = std::hypot(terms.front().mean, terms.front().noise);
  if (terms.size() > 1) scale = std::max(scale, kLeastSecondTerm * terms[1].noise / ratio);
  for (std::size_t k = 1; k < terms.size(); ++k)
    scale =
        std::max(scale, beyond_noise(terms[k], k == 1 ? kShowsScale : kLaterShowsScale) / std::pow(ratio, k));
  std::vector<double> widths(kTerms);
  for (double& width : widths) width = scale *= ratio;
  return widths;
}

template <class Weight>
SeriesFit fit_series(const std::vector<Rung>& rungs, int first, Fall fall, const Weight& weight) {
  const std::vector<TermFit::Sum> all = leading_terms(rungs);
  const auto terms = std::span(all).subspan(first);
  const double proven = ratio_of(terms, kProvesRatio);
  // A ratio that is only seen may be noise, which should not make the error useless.
  fall.ratio = std::min(std::max({fall.ratio, std::min(ratio_of(terms, kShowsRatio), kLargestRatio), proven}),
                        kHighestRatio);
  const auto [mean, noise, truncation] =
      TermFit(rungs, first + 1, widths_of(terms, fall.ratio), fall.trend).sum(weight);
  SeriesFit fit{{mean, std::hypot(noise, truncation), std::nullopt},
                {{}, {}, truncation, fall.ratio},
                proven > kLargestRatio};
  for (int order = 0; order < std::ssize(rungs); ++order) {
    const TermFit::Sum sum = TermFit(order == 0 ? std::vector{rungs.front()} : rungs, order + 1).sum(weight);
    fit.evidence.orders.push_back({sum.mean, sum.noise, std::nullopt});
  }
  return fit;
}

/// What a density's own terms show. Carriers that only kept each other off their sites would have the density
/// 1/(1 − 2u crowding). An attraction can cancel that in the first terms, but not in all.
Fall fall_of(const std::vector<Rung>& densities, double crowding, double least_ratio) {
  const double of_exclusion = std::min(2 * crowding, kLargestRatio);
  const std::vector<TermFit::Sum> terms = leading_terms(densities);
  const double first = std::abs(terms[0].mean) + terms[0].noise;
  const double trend = std::copysign(beyond_noise(terms[1], kShowsScale), terms[1].mean) / first;
  return {std::clamp(trend, -kLargestRatio, kLargestRatio),
          std::max({kMarginOfRatio * ratio_of(terms, kShowsRatio), of_exclusion, least_ratio})};
}

}  // namespace

SeriesFit continue_to_sign(const std::vector<Rung>& rungs, Fall expected) {
  return fit_series(rungs, 1, expected, [](Eigen::Index /*order*/) { return 1.0; });
}

SeriesFit integrate_to_sign(const std::vector<Rung>& densities, double crowding) {
  const Fall fall = fall_of(densities, crowding, kLeastRatioOfDensity);
  SeriesFit fit =
      fit_series(densities, 0, fall, [](Eigen::Index order) { return 2 / static_cast<double>(order + 1); });
  fit.diverges = fall.ratio > kLargestRatio;
  return fit;
}

Fall fall_of_observables(const std::vector<Rung>& densities, double crowding) {
  return fall_of(densities, crowding, kLeastRatioOfObservables);
}

}  // namespace mdp::internal
