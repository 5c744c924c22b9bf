#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "core/archive.hpp"

namespace mdp::internal {

/// Blackman and Vigna's xoshiro256++. Its state fits in four registers, which the worms' inner loops need.
/// It is a standard random bit generator, so Boost.Random's distributions accept it.
class Stream {
 public:
  using result_type = std::uint64_t;

  /// Different seeds, names or indices give unrelated streams.
  explicit Stream(std::uint64_t seed, std::string_view name = {}, std::uint64_t index = 0);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  result_type operator()() {
    auto& [a, b, c, d] = state_;
    const result_type result = std::rotl(a + d, 23) + a;
    const result_type shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  /// An unrelated stream. This one stays as it is, so an estimator with its own leaves a chain's numbers
  /// alone.
  [[nodiscard]] Stream branch(std::string_view name) const { return Stream(Stream(*this)(), name); }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(static_cast<std::int64_t>((*this)() >> 11)) * 0x1p-53; }

  /// Uniform on 0 … count − 1, to a relative 2⁻³² count.
  int below(int count) { return scale(static_cast<std::uint32_t>((*this)() >> 32), count); }

  /// In proportion to the weights, and never one of weight 0.
  int draw_index(std::span<const double> weights);

  /// The same for a few weights, without a branch. Their sum is above 0.
  template <std::size_t Count>
  int draw_of(std::array<double, Count> weights) {
    for (std::size_t i = 1; i < Count; ++i) weights[i] += weights[i - 1];
    const double pick = uniform() * weights.back();
    int drawn = 0;
    for (std::size_t i = 0; i + 1 < Count; ++i) drawn += static_cast<int>(weights[i] <= pick);
    return drawn;
  }

  /// One of the two nearest, so that it has that mean.
  int whole_number_around(double mean) { return static_cast<int>(mean + uniform()); }

  /// Maps 32 random bits to 0 … count − 1.
  static int scale(std::uint32_t bits, int count) {
    return static_cast<int>((std::uint64_t{bits} * static_cast<std::uint32_t>(count)) >> 32);
  }

  void archive(const Archive& archive) {
    archive.array("state", std::span(state_));
    archive.require(state_ != decltype(state_){}, "a stream that moves");
  }

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace mdp::internal
