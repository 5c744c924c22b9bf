#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mdp::internal {

/// Sums by the power of a coupling in a configuration's weight, over one pass, in which that power moves
/// little.
class PowerTally {
 public:
  void add(std::int64_t power, double value) {
    if (static_cast<std::size_t>(power - lowest_) >= sums_.size()) widen_to(power);
    sums_[power - lowest_] += value;
  }

  /// Calls take(power, sum) for each that it has, and forgets them.
  template <class Take>
  void drain(const Take& take) {
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      if (sums_[i] != 0) take(lowest_ + static_cast<std::int64_t>(i), sums_[i]);
    }
    sums_.clear();
  }

 private:
  void widen_to(std::int64_t power) {
    constexpr std::int64_t kRoom = 32;
    if (sums_.empty()) lowest_ = power;
    const std::int64_t more_below = std::max<std::int64_t>(lowest_ - power + kRoom, 0);
    sums_.insert(sums_.begin(), more_below, 0);
    lowest_ -= more_below;
    sums_.resize(std::max<std::size_t>(sums_.size(), power - lowest_ + kRoom));
  }

  std::int64_t lowest_ = 0;
  std::vector<double> sums_;
};

}  // namespace mdp::internal
