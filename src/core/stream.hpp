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

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(static_cast<std::int64_t>((*this)() >> 11)) * 0x1p-53; }

  /// Uniform on 0 … count − 1, to a relative 2⁻³² count.
  int below(int count) { return scale(static_cast<std::uint32_t>((*this)() >> 32), count); }

  /// In proportion to the weights, and never one of weight 0.
  int draw_index(std::span<const double> weights);

  /// The same for three weights, without a branch. Their sum is above 0.
  int draw_of_three(const std::array<double, 3>& weights) {
    const double first_two = weights[0] + weights[1];
    const double pick = uniform() * (first_two + weights[2]);
    return static_cast<int>(weights[0] <= pick) + static_cast<int>(first_two <= pick);
  }

  int draw_of_four(const std::array<double, 4>& weights) {
    const double first_two = weights[0] + weights[1];
    const double first_three = first_two + weights[2];
    const double pick = uniform() * (first_three + weights[3]);
    return static_cast<int>(weights[0] <= pick) + static_cast<int>(first_two <= pick) +
           static_cast<int>(first_three <= pick);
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
