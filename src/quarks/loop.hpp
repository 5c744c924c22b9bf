#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/staggered_phases.hpp"
#include "core/torus.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// The geometry of one oriented loop.
struct Loop {
  Site start;
  int length = 0;
  Winding winding{};
  int fermion_sign = -1;  ///< σ = −Π s φ, the loop's sign for an odd number of colours
};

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

/// +1 or −1 if a loop runs straight around time through `origin`, which is in the first slice, forward or
/// backward. Otherwise 0.
inline int static_current(const Covering& covering, Site origin) {
  const Torus& torus = covering.torus();
  const Direction later = forward(torus.time_axis());
  const std::span<const Covering::Word> words = covering.words();
  const Covering::Word first = covering.word(origin);
  const int current = static_cast<int>(first == Covering::loop_word({opposite(later), later})) -
                      static_cast<int>(first == Covering::loop_word({later, opposite(later)}));
  if (current == 0) return 0;
  Covering::Word differences = 0;
  for (std::size_t index = origin.index() + torus.lines(); index < words.size(); index += torus.lines())
    differences |= words[index] ^ first;
  return differences == 0 ? current : 0;
}

/// Calls visit(loop) for every loop, each starting at its lowest site.
template <class Visit>
void for_each_loop(const Covering& covering, const StaggeredPhases& phases, Visit&& visit) {
  std::int64_t unseen = covering.loop_sites();
  if (unseen == 0) return;
  const Torus& torus = covering.torus();
  std::vector<bool> seen(torus.volume());
  const auto trace_from = [&](Site start) {
    if (!covering.on_loop(start) || seen[start.index()]) return;
    const Loop loop =
        trace_loop(covering, phases, start, [&](Site site, Direction) { seen[site.index()] = true; });
    unseen -= loop.length;
    visit(loop);
  };

  // Dense matter is mostly static loops, which need neither tracing nor a second look.
  std::array<Loop, 2> static_loops;
  for (const int i : {0, 1}) {
    static_loops[i] = {{}, torus.extents().back(), {}, phases.static_loop_sign()};
    static_loops[i].winding[torus.time_axis()] = 2 * i - 1;
  }
  std::vector<Site> other_lines;
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    if (const int current = static_current(covering, origin); current != 0) {
      Loop& loop = static_loops[current > 0 ? 1 : 0];
      loop.start = origin;
      unseen -= loop.length;
      visit(std::as_const(loop));
    } else {
      other_lines.push_back(origin);
      trace_from(origin);
    }
  }
  const std::uint64_t later = torus.neighbour(Site{}, forward(torus.time_axis())).bits;
  for (int t = 1; t < torus.extents().back() && unseen > 0; ++t) {
    for (const Site origin : other_lines) trace_from({origin.bits + t * later});
  }
}

}  // namespace mdp::internal
