#pragma once

#include <array>
#include <bit>
#include <boost/container/static_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "core/torus.hpp"
#include "models/qcd/tensors/irrep.hpp"

namespace mdp::internal::qcd {

/// What a link holds besides the flux around it.
struct LinkState {
  std::uint8_t along = 0;  ///< quarks that hop along its axis
  std::uint8_t against = 0;
  std::uint16_t invariant = 0;  ///< which of the invariant vectors of those quarks and that flux

  /// Seen from the site that has the link in that direction.
  [[nodiscard]] int leaving(Direction direction) const {
    return orientation(direction) > 0 ? along : against;
  }
  [[nodiscard]] int arriving(Direction direction) const { return leaving(opposite(direction)); }
  /// Without flux, equal numbers are plain dimers. Any other link is frozen.
  [[nodiscard]] bool is_frozen(bool has_flux) const { return has_flux || along != against; }

  friend bool operator==(LinkState, LinkState) = default;
};

/// The flux that passes a site between two of its links: the corner of a plaquette, or a static quark.
struct Corner {
  std::uint8_t first;  ///< the lower of the two directions, or that by which a static quark arrives
  std::uint8_t second;
  bool is_static;
  Irrep irrep;

  /// Its place in the order of a star.
  [[nodiscard]] int rank() const {
    return ((is_static ? kMaxDirections : 0) + first) * kMaxDirections + second;
  }

  friend bool operator==(const Corner&, const Corner&) = default;
};

/// The irreps on one link besides its quarks, in the order in which they are coupled.
struct LinkFlux {
  struct Factor {
    Irrep irrep;
    bool is_conjugate;
    std::uint8_t corner = 0;  ///< its place among those of a star, which a basis does not depend on
    std::int16_t charge = 0;  ///< the upper indices of its tensors less their lower ones; add() sets it

    friend bool operator==(const Factor& a, const Factor& b) {
      return a.irrep == b.irrep && a.is_conjugate == b.is_conjugate;
    }
  };

  /// The flux that runs with the link comes first, and otherwise the order of the calls stays. Of the orders
  /// that were tried, this one mostly has the mildest sign.
  void add(Factor factor, Group group);
  [[nodiscard]] std::size_t hash() const;
  friend bool operator==(const LinkFlux&, const LinkFlux&) = default;

  boost::container::static_vector<Factor, kMaxDirections - 1> factors;
};

/// A hash of 128 bits. Two of a run's stars share one with a probability below 10⁻²⁰, so it stands for its
/// star. It is never all zeros.
struct Fingerprint {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  void add(std::uint64_t word) {
    __extension__ using Wide = unsigned __int128;
    const auto folded = [](Wide product) { return static_cast<std::uint64_t>(product ^ product >> 64); };
    low = folded(Wide{low ^ word} * 0x9e3779b97f4a7c15);
    high = folded(Wide{high + word} * 0xd1342543de82ef95) | 1;
  }
  friend bool operator==(Fingerprint, Fingerprint) = default;
};

/// Some of a site's frozen links, with their flux.
///
/// Links that no corner joins to the others, and through which as many quarks leave as arrive, are a colour
/// singlet by themselves. They take slots as plain dimers do, and multiply the amplitude by a constant. So a
/// move's star leaves them out, which makes stars far fewer.
struct Star {
  static constexpr std::int8_t kNone = -1;

  /// Gives a state to a link that has none yet.
  void decide(Direction direction, LinkState state);
  /// Replaces the flux between `in` and `out`, whose dimension is multiplied by `growth`.
  void set_open_corner(Irrep irrep, double growth);

  [[nodiscard]] LinkFlux flux_on(Direction direction, Group group) const;
  [[nodiscard]] bool has_flux(Direction direction) const;
  [[nodiscard]] Fingerprint fingerprint() const {
    Fingerprint print{0x243f6a8885a308d3, 0x13198a2e03707345};
    for (const std::uint64_t word : std::bit_cast<std::array<std::uint64_t, 4>>(links)) print.add(word);
    for (const Corner& corner : corners) print.add(std::uint64_t{corner.irrep.code()} << 8 | corner.rank());
    print.add((((taken * 16ULL + (in + 1)) * 16 + (out + 1)) * 2 + (is_tail ? 1 : 0)) * 2 +
              (is_head ? 1 : 0));
    return print;
  }

  /// Those that are not trivial, by their rank.
  boost::container::static_vector<Corner, kMaxDirections*(kMaxDirections - 1) / 2> corners;
  std::array<LinkState, kMaxDirections> links{};  ///< empty unless frozen
  int taken = 0;                                  ///< slots, by plain dimers and by the links left out
  /// Two directions whose states are left open, as the indices of a matrix.
  std::int8_t in = kNone;
  std::int8_t out = kNone;
  // As in a Defect.
  bool is_tail = false;
  bool is_head = false;
  double dimension = 1;  ///< the product over all plaquettes at the site, also those left out
};

}  // namespace mdp::internal::qcd
