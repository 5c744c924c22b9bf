#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/archive.hpp"
#include "series/bins.hpp"

namespace mdp::internal {

/// One chain's bins of a numerator and a denominator. An empty numerator stands for zeros.
struct RatioBins {
  std::span<const double> numerator;
  std::span<const double> denominator;
  std::uint64_t bin_size;
  std::uint64_t samples;
};

/// The history of an observable ⟨a⟩/⟨b⟩. For a sign-weighted one a = Oσ and b = σ; for a plain one b = 1.
class RatioSeries {
 public:
  /// By default. Estimates never look at more bins than this.
  static constexpr std::size_t kCapacity = 256;

  explicit RatioSeries(std::size_t capacity = kCapacity) : bins_(capacity, 2) {}

  void push(double numerator, double denominator);

  [[nodiscard]] std::uint64_t samples() const { return bins_.samples(); }
  [[nodiscard]] RatioBins bins() const {
    return {bins_.column(0), bins_.column(1), bins_.bin_size(), samples()};
  }
  /// Σ (a − ratio · b)² over the single samples, which the bins no longer know.
  [[nodiscard]] double squared_residuals(double ratio) const;

  void drop_first(double share);
  void archive(const Archive& archive);

 private:
  Bins bins_;
  // Welford's running means of a and b, and centred sums of aa, ab and bb.
  std::array<double, 2> means_{};
  std::array<double, 3> products_{};
};

}  // namespace mdp::internal
