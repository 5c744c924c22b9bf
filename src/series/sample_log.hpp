#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "core/archive.hpp"

namespace mdp::internal {

/// What the weight of one configuration would be at other couplings.
struct WeightSample {
  /// The gauge action's weight is no power of β, so it is given at this many couplings. They are Chebyshev's
  /// nodes in ln β between half and twice the run's own, which leaves an error of 10⁻⁷ for a plaquette.
  static constexpr int kCouplings = 11;
  static double coupling_factor(int node) {
    return std::exp2(std::cos(std::numbers::pi * (node + 0.5) / kCouplings));
  }

  /// In the order of the members.
  static std::string name_of(std::size_t column) {
    constexpr std::array kNames = {"sign", "monomers", "pairs", "hops", "baryons"};
    return column < kNames.size() ? kNames.at(column) : "gauge_" + std::to_string(column - kNames.size());
  }

  double sign = 1;
  double monomers = 0;  ///< the power n of 2m
  double pairs = 0;     ///< n (n − 1)
  double hops = 0;      ///< the power of γ, or in continuous time the hops of mesons
  double baryons = 0;
  std::vector<double> log_gauge_weights = {};  ///< none, or one for each of those couplings
};

/// Evenly spaced samples in bounded memory: when it is full, it drops every other one and takes half as many.
class SampleLog {
 public:
  static constexpr std::size_t kRowsPerBin = 32;

  /// An even number.
  void set_capacity(std::size_t rows) { capacity_ = rows; }

  /// In each measured sweep. It calls take() if that sweep is due.
  template <class Take>
  void offer(const Take& take) {
    if (offered_++ % stride_ != 0) return;
    const WeightSample sample = take();
    const std::size_t before = numbers_.size();
    numbers_.insert(numbers_.end(),
                    {sample.sign, sample.monomers, sample.pairs, sample.hops, sample.baryons});
    numbers_.insert(numbers_.end(), sample.log_gauge_weights.begin(), sample.log_gauge_weights.end());
    columns_ = numbers_.size() - before;
    if (rows() >= capacity_) thin();
  }

  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return columns_ == 0 ? 0 : numbers_.size() / columns_; }
  [[nodiscard]] std::vector<double> column(std::size_t index) const {
    std::vector<double> values(rows());
    for (std::size_t row = 0; row < values.size(); ++row) values[row] = numbers_[row * columns_ + index];
    return values;
  }

  void drop_first(double share) {
    const auto dropped = static_cast<std::size_t>(std::ceil(share * static_cast<double>(rows())));
    numbers_.erase(numbers_.begin(), numbers_.begin() + static_cast<std::ptrdiff_t>(dropped * columns_));
  }

  /// An empty one saves nothing.
  void archive(const Archive& archive) {
    if (archive.is_loading() ? archive.lacks("numbers") : numbers_.empty()) return;
    archive.value("columns", columns_);
    archive.value("stride", stride_);
    archive.value("offered", offered_);
    archive.list("numbers", numbers_);
    archive.require(columns_ > 0 && numbers_.size() % columns_ == 0 && stride_ > 0, "whole samples");
  }

 private:
  void thin() {
    const std::size_t kept = (rows() + 1) / 2;
    for (std::size_t row = 1; row < kept; ++row)
      std::copy_n(&numbers_[2 * row * columns_], columns_, &numbers_[row * columns_]);
    numbers_.resize(kept * columns_);
    stride_ *= 2;
  }

  std::size_t capacity_ = 256 * kRowsPerBin;
  std::size_t columns_ = 0;
  std::uint64_t stride_ = 1;
  std::uint64_t offered_ = 0;
  std::vector<double> numbers_;
};

}  // namespace mdp::internal
