#include "series/ratio_series.hpp"

#include <algorithm>

namespace mdp::internal {

void RatioSeries::push(double numerator, double denominator) {
  bins_.add(0, numerator);
  bins_.add(1, denominator);
  bins_.end_sample();

  const double share = 1 / static_cast<double>(samples());
  const double a = numerator - means_[0];
  const double b = denominator - means_[1];
  means_[0] += share * a;
  means_[1] += share * b;
  products_[0] += (1 - share) * a * a;
  products_[1] += (1 - share) * a * b;
  products_[2] += (1 - share) * b * b;
}

double RatioSeries::squared_residuals(double ratio) const {
  const double offset = means_[0] - ratio * means_[1];
  const double centred = products_[0] - 2 * ratio * products_[1] + ratio * ratio * products_[2];
  return std::max(centred, 0.0) + static_cast<double>(samples()) * offset * offset;
}

void RatioSeries::drop_first(double share) {
  std::array<double, 4> matrix = {products_[0], products_[1], products_[1], products_[2]};
  drop_first_with_moments(share, bins_, means_, matrix);
  products_ = {matrix[0], matrix[1], matrix[3]};
}

void RatioSeries::archive(const Archive& archive) {
  bins_.archive(archive);
  archive.require(bins_.columns() == 2, "a numerator and a denominator");
  archive.array("means", std::span(means_));
  archive.array("products", std::span(products_));
}

}  // namespace mdp::internal
