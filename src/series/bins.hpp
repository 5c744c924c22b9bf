#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/archive.hpp"

namespace mdp::internal {

/// Time series in bounded memory: columns of sums over consecutive samples. When the bins run out,
/// neighbours merge and the bins' size doubles.
class Bins {
 public:
  /// `capacity` is even.
  Bins(std::size_t capacity, std::size_t columns) : capacity_(capacity), sums_(capacity * columns) {}

  /// Appends columns that have been zero so far, and returns the index of the first.
  std::size_t add_columns(std::size_t count);

  /// Adds to the current sample.
  void add(std::size_t column, double value) { sums_[column * capacity_ + full_] += value; }

  void end_sample() {
    if (++samples_ == (full_ + 1) * bin_size_ && ++full_ == capacity_) merge();
  }

  [[nodiscard]] std::size_t columns() const { return sums_.size() / capacity_; }
  [[nodiscard]] std::uint64_t samples() const { return samples_; }
  [[nodiscard]] std::uint64_t bin_size() const { return bin_size_; }
  /// The full bins, and then the one that is being filled.
  [[nodiscard]] std::span<const double> column(std::size_t index) const {
    return {sums_.data() + index * capacity_, full_ + 1};
  }

  /// The same history in other columns: each is a copy of its source, or zero if it has none.
  [[nodiscard]] Bins rearranged(const std::vector<std::optional<std::size_t>>& sources) const;

  /// Forgets at least that share of the samples, in whole bins from the start. No sample may follow.
  void drop_first(double share);

  void archive(const Archive& archive);

 private:
  static constexpr std::size_t kMostSums = std::size_t{1} << 27;

  void merge();

  std::size_t capacity_;
  std::vector<double> sums_;
  std::uint64_t samples_ = 0;
  std::uint64_t bin_size_ = 1;
  std::size_t full_ = 0;
};

/// Drops bins as Bins::drop_first does, and corrects the `means` of the first columns and the matrix of their
/// centred `products`. What varied within a bin is not known by bin, and is taken to be the same in all.
void drop_first_with_moments(double share, Bins& bins, std::span<double> means, std::span<double> products);

}  // namespace mdp::internal
