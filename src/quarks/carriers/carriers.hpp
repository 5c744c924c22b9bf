#pragma once

#include <array>
#include <functional>
#include <span>

#include "core/torus.hpp"

namespace mdp::internal {

/// Stored chains know a kind by its number.
enum class CarrierKind {
  kPlaquette,
  kHexagon,
  kLongerLoop,
  kBaryonLoop,
  kStaticBaryon,
  kWindingBaryon,
  kWindingLoop,
  kClosedSurface,
  kPionExchange
};
inline constexpr std::array<const char*, 9> kCarrierKindNames = {
    "plaquette",      "hexagon",      "longer_loop",    "baryon_loop",  "static_baryon",
    "winding_baryon", "winding_loop", "closed_surface", "pion_exchange"};

/// A connected part of a configuration that has a sign of its own.
struct Carrier {
  int links = 0;
  int links_with_current = 0;  ///< a net current of fermions; the others have flux alone
  Winding winding{};
  int sign = 1;
  bool is_bare_baryon = false;  ///< of several colours, and without flux
  bool is_exchange = false;     ///< of charged pions, in continuous time

  /// `has_baryons` says whether what winds around time is one.
  [[nodiscard]] CarrierKind kind(const Torus& torus, bool has_baryons) const {
    if (is_exchange) return CarrierKind::kPionExchange;
    if (links_with_current == 0) return CarrierKind::kClosedSurface;
    if (has_baryons && winding[torus.time_axis()] != 0)
      return links == torus.extents().back() ? CarrierKind::kStaticBaryon : CarrierKind::kWindingBaryon;
    if (winding != Winding{}) return CarrierKind::kWindingLoop;
    if (is_bare_baryon) return CarrierKind::kBaryonLoop;
    if (links_with_current == 4) return CarrierKind::kPlaquette;
    return links_with_current == 6 ? CarrierKind::kHexagon : CarrierKind::kLongerLoop;
  }
};

/// How one model's configurations fall apart into carriers. The product of their signs should be the
/// configuration's, but no result relies on that: what they fail to explain stays in the measured sign.
class Carriers {
 public:
  using Visit = std::function<void(const Carrier&)>;

  virtual ~Carriers() = default;
  /// The negative ones of at most `largest` links that pass through any of those sites. The work is bounded
  /// by that size, however large the others are.
  virtual int negative_through(std::span<const Site> sites, int largest) = 0;
  virtual void for_each(const Visit& visit) = 0;
};

}  // namespace mdp::internal
