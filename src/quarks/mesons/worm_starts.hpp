#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/stream.hpp"
#include "quarks/covering.hpp"
#include "quarks/mesons/compact_covering.hpp"

namespace mdp::internal {

/// Where the mesonic worms of one pass open, while the loops are at rest.
///
/// An attempt draws a slot uniformly. It succeeds at a monomer, and with a given probability at a dimer.
/// Where loops take up most of the lattice, it draws only among the other sites. They are the same for a worm
/// and its reverse, so detailed balance holds as before.
class WormStarts {
 public:
  struct Start {
    std::int64_t attempts = 0;  ///< including the last, which is the only one that may have succeeded
    bool found = false;
    Site site;
    int slot = 0;  ///< dimers come first
  };

  explicit WormStarts(const Covering& covering);

  /// Looks at the loops. Nothing is kept from an earlier pass.
  void survey();
  [[nodiscard]] bool uses_list() const { return uses_list_; }
  /// The sites that attempts draw from.
  [[nodiscard]] std::int64_t candidates() const { return candidates_; }
  /// Those of them that count as off the loops.
  [[nodiscard]] std::int64_t free_sites() const { return free_sites_; }
  /// The slots that hold a monomer, or a dimer that the worm can move. This reads the whole lattice.
  [[nodiscard]] std::int64_t count_movable_slots() const;

  /// Sites are read from `compact`, unless that is null.
  void begin(std::int64_t attempts, double dimer_acceptance, const CompactCovering* compact);
  [[nodiscard]] bool has_attempts() const { return next_ < drawn_ || undrawn_ > 0; }

  /// Makes attempts until one succeeds or none is left.
  Start next(Stream& stream) {
    Start start;
    while (has_attempts()) {
      if (next_ == drawn_) draw_batch(stream);
      for (int i = next_; i < drawn_; ++i) {
        const Draw draw = batch_[i];
        const int taken = Covering::taken_slots(
            codes_ != nullptr ? CompactCovering::word_of(codes_[draw.index]) : words_[draw.index]);
        if (draw.chance >= opens_below_[taken]) continue;
        start.attempts += i + 1 - next_;
        next_ = i + 1;
        // A mask, because either is as likely.
        const int at_monomer = -static_cast<int>(draw.chance < monomer_below_[taken]);
        start.slot = (at_monomer & taken) | (~at_monomer & stream.below(taken));
        start.site = site_of(draw.index);
        start.found = true;
        return start;
      }
      start.attempts += drawn_ - next_;
      next_ = drawn_;
    }
    return start;
  }

 private:
  __extension__ using Wide = unsigned __int128;
  /// Attempts are drawn this many at a time, so that their sites come from memory together.
  static constexpr int kBatch = 64;

  struct Draw {
    std::size_t index;
    std::uint64_t chance;  // of 63 bits
  };

  /// Torus::site without its divisions: the coordinates are the digits of the fraction (index + ½)/V.
  [[nodiscard]] Site site_of(std::size_t index) const {
    const Torus& torus = covering_.torus();
    std::uint64_t fraction = (2 * index + 1) * half_site_;
    Site site;
    for (int axis = torus.time_axis(); axis >= 0; --axis) {
      const Wide scaled = Wide{fraction} * static_cast<std::uint32_t>(torus.extent(axis));
      site.bits += static_cast<std::uint64_t>(scaled >> 64) * unit_steps_[axis];
      fraction = static_cast<std::uint64_t>(scaled);
    }
    return site;
  }

  void draw_batch(Stream& shared_stream);

  const Covering& covering_;
  const Covering::Word* words_ = nullptr;
  const CompactCovering::Code* codes_ = nullptr;
  std::uint64_t half_site_;  // 2⁶³/V
  std::array<std::uint64_t, kMaxDimensions> unit_steps_{};
  // Of a draw's chance, by the number of taken slots.
  std::array<std::uint64_t, kMaxColours + 1> monomer_below_{};
  std::array<std::uint64_t, 256> opens_below_{};

  std::vector<std::uint32_t> listed_;
  bool uses_list_ = false;
  std::int64_t candidates_ = 0;
  std::int64_t free_sites_ = 0;

  std::array<Draw, kBatch> batch_{};
  int next_ = 0;
  int drawn_ = 0;
  std::int64_t undrawn_ = 0;
};

}  // namespace mdp::internal
