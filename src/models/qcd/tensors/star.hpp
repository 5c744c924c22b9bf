#pragma once

#include <array>
#include <boost/container/static_vector.hpp>
#include <cstddef>
#include <cstdint>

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

/// The flux that passes a site between two of its links: the corner of a plaquette, or straight through, a
/// Polyakov loop.
struct Corner {
  std::uint8_t first;  ///< the lower of the two directions
  std::uint8_t second;
  Irrep irrep;

  friend bool operator==(const Corner&, const Corner&) = default;
};

/// The irreps on one link besides its quarks, in the order of the directions of their corners.
struct LinkFlux {
  struct Factor {
    Irrep irrep;
    bool is_conjugate;
    friend bool operator==(const Factor&, const Factor&) = default;
  };

  [[nodiscard]] std::size_t hash() const;
  friend bool operator==(const LinkFlux&, const LinkFlux&) = default;

  boost::container::static_vector<Factor, kMaxDirections - 1> factors;
};

/// All that a site's amplitude depends on, but for monomers and plain dimers.
struct Star {
  static constexpr std::int8_t kNone = -1;

  [[nodiscard]] LinkFlux flux_on(Direction direction) const;
  [[nodiscard]] bool has_flux(Direction direction) const;
  [[nodiscard]] std::size_t hash() const;
  friend bool operator==(const Star&, const Star&) = default;

  /// Those that are not trivial, in the order of their directions.
  boost::container::static_vector<Corner, kMaxDirections*(kMaxDirections - 1) / 2> corners;
  std::array<LinkState, kMaxDirections> links{};  ///< empty unless frozen
  /// Two directions whose states are left open, as the indices of a matrix.
  std::int8_t in = kNone;
  std::int8_t out = kNone;
};

}  // namespace mdp::internal::qcd
