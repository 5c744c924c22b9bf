#pragma once

#include <type_traits>

#include "quarks/covering.hpp"
#include "quarks/mesons/compact_covering.hpp"

namespace mdp::internal {

/// The sites as the mesonic worm reads and writes them, in a Covering or a CompactCovering.
template <class Code>
struct WormSites {
  using Word = Covering::Word;
  static constexpr bool kIsCompact = !std::is_same_v<Code, Word>;

  static Code dimer(Direction direction) {
    return static_cast<Code>(kIsCompact ? CompactCovering::dimer(direction) : Covering::dimer(direction));
  }
  [[nodiscard]] Word word(Site site) const {
    if constexpr (kIsCompact) return CompactCovering::word_of(codes[site.index()]);
    return codes[site.index()];
  }
  void add(Site site, Direction direction) const { codes[site.index()] += dimer(direction); }
  void remove(Site site, Direction direction, Word mask = ~Word{0}) const {
    codes[site.index()] -= static_cast<Code>(dimer(direction) & mask);
  }
  void turn(Site site, Direction from, Direction to) const {
    codes[site.index()] += static_cast<Code>(dimer(to) - dimer(from));
  }
  /// The neighbours along the first axis mostly share the site's cache line.
  [[gnu::always_inline]] void prefetch_around(Site site, const Torus& torus) const {
    __builtin_prefetch(codes + site.index());
    for (Direction side = forward(1); side < torus.directions(); ++side)
      __builtin_prefetch(codes + torus.neighbour(site, side).index());
  }

  Code* codes;
};

}  // namespace mdp::internal
