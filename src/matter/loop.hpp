#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "lattice/staggered_phases.hpp"
#include "lattice/torus.hpp"
#include "matter/covering.hpp"
#include "random/stream.hpp"

namespace mdp::internal {

using Winding = std::array<int, kMaxDimensions>;

/// The geometry of one oriented loop.
struct Loop {
  Site start;
  int length = 0;
  Winding winding{};
  int fermion_sign = -1;  ///< σ = −Π s φ, the loop's sign for an odd number of colours
};

/// As a limit on a loop worm's steps: none but the worm's own.
inline constexpr std::int64_t kAnyLength = std::numeric_limits<std::int64_t>::max();

/// A limit with a heavy tail: a worm of any length can occur, but the mean cost is only log V.
inline std::int64_t random_limit(Stream& stream) {
  return static_cast<std::int64_t>(12 / (1 - stream.uniform()));
}

/// What one attempt to move the loops did.
struct LoopMove {
  std::int64_t steps = 0;  ///< 0 if no worm could start
  bool accepted = false;
  std::int64_t traced = 0;  ///< sites of the loops that had to be walked to decide

  /// The cost, in looks at a site.
  [[nodiscard]] std::int64_t work() const { return 1 + 3 * steps + traced; }
};

/// One loop worm, near the head of an open mesonic worm or anywhere. Returns its work in mesonic steps.
template <class Loops>
std::int64_t stir_with_worm(Loops& loops, const Torus& torus, Site head, Stream& stream) {
  const int hops = stream.below(3);
  Site start = hops == 0 ? torus.random_site(stream()) : head;
  for (int i = 0; i < hops; ++i) start = torus.neighbour(start, stream.below(torus.directions()));
  return loops.move(start, random_limit(stream), stream).work() / 3;
}

/// Walks once around the loop through `start`, and calls step(site, direction) on the way.
template <class Step>
Loop trace_loop(const Covering& covering, const StaggeredPhases& phases, Site start, Step&& step) {
  const Torus& torus = covering.torus();
  Loop loop{start};
  Site site = start;
  do {
    const Direction out = covering.arrows(site).out;
    step(site, out);
    ++loop.length;
    loop.fermion_sign *= phases.step_sign(site, out);
    loop.winding[axis_of(out)] += static_cast<int>(torus.wraps(site, out)) * orientation(out);
    site = torus.neighbour(site, out);
  } while (site != start);
  return loop;
}

/// Calls visit(loop) for every loop, each starting at its lowest site.
template <class Visit>
void for_each_loop(const Covering& covering, const StaggeredPhases& phases, Visit&& visit) {
  if (covering.loop_sites() == 0) return;
  std::vector<bool> seen(covering.torus().volume());
  covering.torus().for_each_site([&](Site start) {
    if (!covering.on_loop(start) || seen[start.index()]) return;
    visit(trace_loop(covering, phases, start, [&](Site site, Direction) { seen[site.index()] = true; }));
  });
}

}  // namespace mdp::internal
