#include "stats/joint_series.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal {

void JointSeries::push(std::span<const double> values) {
  const std::size_t n = columns();
  for (std::size_t i = 0; i < n; ++i) bins_.add(i, values[i]);
  bins_.add(n, 1);
  bins_.end_sample();

  const double share = 1 / static_cast<double>(bins_.samples());
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      products_[i * n + j] += (1 - share) * (values[i] - means_[i]) * (values[j] - means_[j]);
    }
  }
  for (std::size_t i = 0; i < n; ++i) means_[i] += share * (values[i] - means_[i]);
}

double JointSeries::squared_residuals(std::span<const double> weights, double mean) const {
  double offset = -mean;
  double centred = 0;
  for (std::size_t i = 0; i < columns(); ++i) {
    offset += weights[i] * means_[i];
    for (std::size_t j = 0; j < columns(); ++j)
      centred += weights[i] * products_[i * columns() + j] * weights[j];
  }
  return std::max(centred, 0.0) + static_cast<double>(bins_.samples()) * offset * offset;
}

void JointSeries::archive(const Archive& archive) {
  bins_.archive(archive);
  archive.list("means", means_);
  archive.list("products", products_);
  archive.require(bins_.columns() == columns() + 1 && products_.size() == columns() * columns(),
                  "a mean for each column");
}

RatioEstimate estimate_function(const std::vector<const JointSeries*>& chains,
                                const FunctionOfMeans& function) {
  const std::size_t columns = chains.front()->columns();
  std::vector<RatioBins> bins(chains.size());
  std::vector<double> means;
  std::vector<double> errors;
  for (std::size_t i = 0; i < columns; ++i) {
    std::transform(chains.begin(), chains.end(), bins.begin(),
                   [&](const JointSeries* chain) { return chain->bins(i); });
    const RatioEstimate column = estimate_ratio(bins);
    if (!column.error) return {};
    means.push_back(*column.mean);
    errors.push_back(*column.error);
  }

  const double value = function(means);
  std::vector<double> slopes(columns);
  for (std::size_t i = 0; i < columns; ++i) {
    const auto moved_by = [&](double steps) {
      std::vector<double> moved = means;
      moved[i] += steps * errors[i];
      return function(moved);
    };
    if (!std::isfinite(value + moved_by(4) + moved_by(-4))) return {};
    if (errors[i] > 0) slopes[i] = (moved_by(0.25) - moved_by(-0.25)) / (0.5 * errors[i]);
  }

  std::vector<std::vector<double>> tangents(chains.size());
  for (std::size_t c = 0; c < chains.size(); ++c) {
    tangents[c].resize(bins[c].denominator.size());
    for (std::size_t i = 0; i < columns; ++i) {
      const std::span<const double> sums = chains[c]->bins(i).numerator;
      for (std::size_t bin = 0; bin < sums.size(); ++bin) tangents[c][bin] += slopes[i] * sums[bin];
    }
    bins[c].numerator = tangents[c];
  }
  RatioEstimate estimate = estimate_ratio(bins, [&](double mean) {
    double squares = 0;
    for (const JointSeries* chain : chains) squares += chain->squared_residuals(slopes, mean);
    return squares;
  });
  estimate.mean = value + 0.0;
  return estimate;
}

}  // namespace mdp::internal
