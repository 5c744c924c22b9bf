#include "series/bins.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace mdp::internal {
namespace {

double mean_of_column(const Bins& bins, std::size_t column) {
  const std::span<const double> sums = bins.column(column);
  return std::accumulate(sums.begin(), sums.end(), 0.0) /
         static_cast<double>(std::max<std::uint64_t>(bins.samples(), 1));
}

/// The part of Σ (a − ⟨a⟩)(b − ⟨b⟩) that the bins' means account for.
double product_between_bins(const Bins& bins, std::size_t a, std::size_t b) {
  const double mean_a = mean_of_column(bins, a);
  const double mean_b = mean_of_column(bins, b);
  double sum = 0;
  for (std::uint64_t i = 0; i * bins.bin_size() < bins.samples(); ++i) {
    const auto count = static_cast<double>(std::min(bins.bin_size(), bins.samples() - i * bins.bin_size()));
    sum += (bins.column(a)[i] - count * mean_a) * (bins.column(b)[i] - count * mean_b) / count;
  }
  return sum;
}

}  // namespace

std::size_t Bins::add_columns(std::size_t count) {
  const std::size_t first = columns();
  sums_.resize(sums_.size() + count * capacity_);
  return first;
}

Bins Bins::rearranged(const std::vector<std::optional<std::size_t>>& sources) const {
  Bins other(capacity_, sources.size());
  other.samples_ = samples_;
  other.bin_size_ = bin_size_;
  other.full_ = full_;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (const std::optional<std::size_t> source = sources[i])
      std::copy_n(&sums_[*source * capacity_], capacity_, &other.sums_[i * capacity_]);
  }
  return other;
}

void Bins::merge() {
  full_ = capacity_ / 2;
  bin_size_ *= 2;
  for (std::size_t start = 0; start < sums_.size(); start += capacity_) {
    double* const column = sums_.data() + start;
    for (std::size_t i = 0; i < full_; ++i) column[i] = column[2 * i] + column[2 * i + 1];
    std::fill(column + full_, column + capacity_, 0.0);
  }
}

void Bins::drop_first(double share) {
  constexpr double kRounding = 1e-9;
  const double wanted =
      std::ceil(share * static_cast<double>(samples_) / static_cast<double>(bin_size_) - kRounding);
  const std::size_t dropped = std::min(static_cast<std::size_t>(std::max(wanted, 0.0)), full_ + 1);
  for (std::size_t start = 0; start < sums_.size(); start += capacity_) {
    double* const column = sums_.data() + start;
    std::fill(std::shift_left(column, column + capacity_, static_cast<std::ptrdiff_t>(dropped)),
              column + capacity_, 0.0);
  }
  samples_ -= std::min(dropped * bin_size_, samples_);
  full_ = samples_ / bin_size_;
}

void drop_first_with_moments(double share, Bins& bins, std::span<double> means, std::span<double> products) {
  if (bins.samples() == 0) return;
  const Bins before = bins;
  bins.drop_first(share);
  const double kept = static_cast<double>(bins.samples()) / static_cast<double>(before.samples());
  for (std::size_t a = 0; a < means.size(); ++a) {
    means[a] = mean_of_column(bins, a);
    for (std::size_t b = 0; b < means.size(); ++b) {
      double& product = products[a * means.size() + b];
      product = kept * (product - product_between_bins(before, a, b)) + product_between_bins(bins, a, b);
    }
  }
}

void Bins::archive(const Archive& archive) {
  std::size_t count = columns();
  archive.value("capacity", capacity_);
  archive.value("columns", count);
  archive.value("samples", samples_);
  archive.value("bin_size", bin_size_);
  archive.require(capacity_ >= 2 && capacity_ % 2 == 0 && capacity_ <= kMostSums &&
                      count <= kMostSums / capacity_ && std::has_single_bit(bin_size_) &&
                      samples_ / bin_size_ < capacity_,
                  "bins that fit their samples");
  full_ = samples_ / bin_size_;

  std::vector<double> used;
  for (std::size_t i = 0; i < count && !archive.is_loading(); ++i)
    used.insert(used.end(), column(i).begin(), column(i).end());
  archive.list("sums", used);
  if (!archive.is_loading()) return;
  archive.require(used.size() == count * (full_ + 1), "a sum for each bin");
  sums_.assign(count * capacity_, 0);
  for (std::size_t i = 0; i < count; ++i)
    std::copy_n(&used[i * (full_ + 1)], full_ + 1, &sums_[i * capacity_]);
}

}  // namespace mdp::internal
