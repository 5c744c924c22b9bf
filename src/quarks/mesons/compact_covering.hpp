#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "quarks/covering.hpp"
#include "quarks/huge_pages.hpp"

namespace mdp::internal {

/// A working copy of a covering's dimers in two bits per direction, a quarter of its size. On a large lattice
/// a worm's step waits for memory, unless the sites fit in the cache.
class CompactCovering {
 public:
  using Code = std::uint16_t;

  static constexpr Code dimer(Direction direction) { return static_cast<Code>(1 << (2 * direction)); }
  /// As Covering::word, but a site on a loop has no arrows.
  static Covering::Word word_of(Code code) {
    return kSpread[code & 0xff] | Covering::Word{kSpread[code >> 8]} << 32;
  }

  /// Copies the covering, unless it has frozen links or more than three colours. Returns whether it has.
  bool pack(const Covering& covering);
  /// Copies the dimers back. The covering's loops must not have moved, and its counters are the caller's
  /// task.
  void unpack(Covering::Word* words) const;

  [[nodiscard]] Code* codes() { return codes_.data(); }
  [[nodiscard]] const Code* codes() const { return codes_.data(); }

 private:
  static constexpr int kMostColours = 3;
  static constexpr Code kOnLoop = 0xff00;  // twelve dimers, which no site has
  /// Four counts, from two bits each to a byte each.
  static constexpr std::array<std::uint32_t, 256> kSpread = [] {
    std::array<std::uint32_t, 256> spread{};
    for (std::uint32_t half = 0; half < 255; ++half) {
      for (int i = 0; i < 4; ++i) spread[half] |= ((half >> (2 * i)) & 3) << (8 * i);
    }
    spread[kOnLoop >> 8] = Covering::kLoopFlag >> 32;
    return spread;
  }();

  std::vector<Code, HugePageAllocator<Code>> codes_;
};

}  // namespace mdp::internal
