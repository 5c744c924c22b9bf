#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/archive.hpp"

namespace mdp::internal {

/// Z_(B+1)/Z_B from the chances of a move that adds or removes a baryon.
///
/// By detailed balance, the mean chance of its Metropolis test without any weights, from B up, is that ratio
/// times the mean chance from B + 1 down. Counting visits takes many round trips to tell as much, and is
/// misled by every long stay.
class SectorRatios {
 public:
  explicit SectorRatios(std::int64_t full) : sums_(kFields * (full + 1)) {}

  /// An attempt at B, whose state would have that many more baryons and `ratio` times the weight. Every
  /// attempt counts, also one that cannot be made.
  void add(std::int64_t baryons, int change, double ratio) {
    double* const own = &sums_[kFields * baryons];
    ++own[kAttempts];
    if (!(ratio > 0)) return;
    const double chance = std::min(ratio, 1.0);
    double* const way = own + (change > 0 ? kUp : kDown);
    way[0] += chance;
    way[1] += chance * chance;
  }

  /// After a pass. The start was far from equilibrium, and is slowly forgotten.
  void age();
  /// Each replaces the differences of neighbouring weights that it knows: the first while they are learned,
  /// and the second for measuring. They aim at more visits where the walk is slow.
  void steer(std::span<double> log_weights) const;
  void settle(std::span<double> log_weights) const;

  void archive(const Archive& archive);

 private:
  // For each B. A way has the sum of its chances, and then that of their squares.
  static constexpr std::size_t kAttempts = 0;
  static constexpr std::size_t kUp = 1;
  static constexpr std::size_t kDown = 3;
  static constexpr std::size_t kFields = 5;

  /// A sum of chances is known if it has many terms, or is more than `enough`.
  void replace(std::span<double> log_weights, double enough, double favour_of_unseen) const;
  /// ln of the visits that B should get, up to a constant.
  [[nodiscard]] double log_aim(std::size_t baryons) const;

  std::vector<double> sums_;
  double passes_ = 0;
};

}  // namespace mdp::internal
