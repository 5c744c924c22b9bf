#pragma once

#include <cstdint>
#include <limits>

#include "core/stream.hpp"
#include "core/torus.hpp"

// What the worms of baryon loops and of electron loops have in common.
namespace mdp::internal {

/// As a limit on a loop worm's steps: none but the worm's own.
inline constexpr std::int64_t kAnyLength = std::numeric_limits<std::int64_t>::max();

/// A limit with a heavy tail: a worm of any length can occur, but the mean cost is only log V.
inline std::int64_t random_limit(Stream& stream) {
  constexpr double kShortestLimit = 12;  // steps; enough for a loop around a few plaquettes
  return static_cast<std::int64_t>(kShortestLimit / (1 - stream.uniform()));
}

/// What one attempt to move the loops did.
struct LoopMove {
  static constexpr std::int64_t kLooksPerStep = 3;  // about the ratio of their times

  std::int64_t steps = 0;  ///< 0 if no worm could start
  bool accepted = false;
  std::int64_t traced = 0;  ///< sites of the loops that had to be walked to decide

  /// The cost, in looks at a site.
  [[nodiscard]] std::int64_t work() const { return 1 + kLooksPerStep * steps + traced; }
};

/// One loop worm, near the head of an open mesonic worm or anywhere. Returns its work in mesonic steps.
template <class Loops>
std::int64_t loop_worm_near(Loops& loops, const Torus& torus, Site head, Stream& stream) {
  const int hops = stream.below(3);
  Site start = hops == 0 ? torus.random_site(stream()) : head;
  for (int i = 0; i < hops; ++i) start = torus.neighbour(start, stream.below(torus.directions()));
  return loops.move(start, random_limit(stream), stream).work() / LoopMove::kLooksPerStep;
}

}  // namespace mdp::internal
