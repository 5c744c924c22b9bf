#pragma once

#include <array>
#include <vector>

#include "core/archive.hpp"

namespace mdp::internal::continuous_time {

/// What a link loses in ln of its weight as it fades. That is learned in thermalization, since its derivative
/// by the link's strength is the mean number of hops over that strength.
///
/// A link's kind counts its ends that have a baryon or an antibaryon. One with two at an end has no hops.
class LostHops {
 public:
  static constexpr int kKinds = 3;

  /// From 1 down.
  explicit LostHops(std::vector<double> strengths);

  [[nodiscard]] double at(int kind, int stage) const { return losses_[kind][stage]; }

  /// A link that was seen at that stage, with its true strength.
  void add(int kind, int stage, double strength, int hops) {
    seen_[kind][stage] += strength;
    hops_[kind][stage] += hops;
  }
  /// After a sweep of thermalization.
  void learn();
  /// For losses that have turned out too large.
  void lower();

  void archive(const Archive& archive);

 private:
  using Table = std::array<std::vector<double>, kKinds>;

  std::vector<double> strengths_;
  Table losses_;
  Table seen_;
  Table hops_;
  double sweeps_ = 0;
};

}  // namespace mdp::internal::continuous_time
