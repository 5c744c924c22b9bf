#pragma once

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <cstdint>

#include "core/stream.hpp"
#include "models/continuous_time/line_cells.hpp"

namespace mdp::internal::continuous_time {

/// How often a worm opens in each way, and how often its head stops between two events.
struct WormRates {
  /// Towards each neighbour.
  static constexpr double kJumpRate = 0.25;

  /// `mass` is 0 for a head that is no monomer's operator, and `rate` is that of all stops but to settle.
  WormRates(const LineCells& lines, int flavours, double mass, double rate) {
    // Most attempts at a monomer find none where those are rare.
    constexpr double kMostAttemptsAtMonomers = 8;
    constexpr double kLeastRate = 1e-100;
    // About as many worms then open in one way as in the other.
    const int rings = flavours * lines.colours();
    const double monomers_per_cell = mass * rings * lines.slab_time();
    const double at_monomers = mass > 0 ? std::clamp(1 / monomers_per_cell, 1.0, kMostAttemptsAtMonomers) : 0;
    const double settling_rate = mass * monomers_per_cell * at_monomers;
    const double tick = lines.slab_time() / Event::kTicks;
    total = std::max(rate + settling_rate, kLeastRate);
    pair_share = 1 / (1 + at_monomers);
    settling_share = settling_rate / total;
    mean_path = 1 / (total * tick);
    weight_per_tick = tick * rings / (4 * pair_share);
  }

  [[nodiscard]] std::int64_t free_path(Stream& stream) const {
    constexpr double kFarEnough = 0x1p62;
    return static_cast<std::int64_t>(
               std::min(mean_path * boost::random::exponential_distribution<double>()(stream), kFarEnough)) +
           1;
  }

  double total;
  double pair_share;      ///< of the attempts to open
  double settling_share;  ///< of the points at which the free path ends
  double mean_path;       ///< in ticks
  double weight_per_tick;
};

/// Where a head is and goes. The entry at `place` has the level just before it.
struct HeadPlace {
  Site site;
  std::size_t slab = 0;
  int place = 0;
  std::int64_t time = 0;
  bool is_rising = true;

  /// From the end of its cell into the next one. The levels are left to the caller.
  void enter_next_slab(const LineCells& lines) {
    if (is_rising) {
      slab = slab + 1 == lines.slabs() ? 0 : slab + 1;
      place = 0;
      time = 0;
    } else {
      slab = (slab == 0 ? lines.slabs() : slab) - 1;
      place = LineCells::last_of(lines.cell(site, slab));
      time = Event::kTicks;
    }
  }
};

/// What an open worm has measured.
struct WormWeight {
  double plain = 0;
  double with_sign = 0;
};

/// Whether a head that has stopped to become a monomer does so. That balances draw_monomer().
inline bool may_settle(const Event* cell, double random) {
  return random * (LineCells::monomers_in(cell) + 1) < 1;
}

/// The place of a random one of a cell's monomers, or 0 if it has none.
inline int draw_monomer(const Event* cell, Stream& stream) {
  const int monomers = LineCells::monomers_in(cell);
  if (monomers == 0) return 0;
  int place = 0;
  for (int passed = stream.below(monomers); passed >= 0;)
    passed -= cell[++place].kind() == Event::kMonomer ? 1 : 0;
  return place;
}

}  // namespace mdp::internal::continuous_time
