#include "stats/bins.hpp"

#include <algorithm>

namespace mdp::internal {

std::size_t Bins::add_columns(std::size_t count) {
  const std::size_t first = sums_.size() / capacity_;
  sums_.resize(sums_.size() + count * capacity_);
  return first;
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

void Bins::archive(const Archive& archive) {
  archive.list("sums", sums_);
  archive.value("samples", samples_);
  archive.value("bin_size", bin_size_);
  full_ = samples_ / bin_size_;
}

}  // namespace mdp::internal
