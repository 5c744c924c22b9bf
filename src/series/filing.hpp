#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace mdp::internal {

/// Where a chain that keeps its sums apart by sector puts a measurement.
///
/// A chain that follows carriers has several blocks of sectors. Block k holds the same sums times the
/// binomial coefficient (n k), where n counts the small negative carriers, and the last block holds them
/// times (−1)ⁿ. Stored chains rely on that order.
struct Filing {
  static constexpr std::size_t kHighestOrder = 3;
  static constexpr std::size_t kSignedBlock = kHighestOrder + 1;
  static constexpr std::size_t kBlocks = kSignedBlock + 1;

  static std::array<double, kBlocks> factors_of(std::int64_t carriers) {
    std::array<double, kBlocks> factors = {1};
    for (std::size_t k = 1; k <= kHighestOrder; ++k)
      factors[k] = factors[k - 1] * (static_cast<double>(carriers + 1) - static_cast<double>(k)) /
                   static_cast<double>(k);
    factors[kSignedBlock] = carriers % 2 == 0 ? 1 : -1;
    return factors;
  }

  friend bool operator==(const Filing&, const Filing&) = default;

  std::size_t sector = 0;
  std::optional<std::int64_t> carriers = {};
  /// For a chain without sectors: what an imaginary μ multiplies the sign by.
  double phase = 1;
};

}  // namespace mdp::internal
