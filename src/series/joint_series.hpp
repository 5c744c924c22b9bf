#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "series/bins.hpp"
#include "series/ratio_series.hpp"

namespace mdp::internal {

/// The histories of several quantities that are measured together, for functions of their means.
class JointSeries {
 public:
  explicit JointSeries(std::size_t columns = 0)
      : bins_(RatioSeries::kCapacity, columns + 1), means_(columns), products_(columns * columns) {}

  void push(std::span<const double> values);

  [[nodiscard]] std::size_t columns() const { return means_.size(); }
  [[nodiscard]] RatioBins bins(std::size_t column) const {
    return {bins_.column(column), bins_.column(columns()), bins_.bin_size(), bins_.samples()};
  }
  /// Σ (weights · values − mean)² over the single samples.
  [[nodiscard]] double squared_residuals(std::span<const double> weights, double mean) const;

  void drop_first(double share) { drop_first_with_moments(share, bins_, means_, products_); }
  void archive(const Archive& archive);

 private:
  Bins bins_;  // the last column counts the samples
  // Welford's running means and centred sums of products.
  std::vector<double> means_;
  std::vector<double> products_;
};

}  // namespace mdp::internal
