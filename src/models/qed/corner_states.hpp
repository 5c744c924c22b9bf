#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/torus.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The corners of a plaquette μ < ν, in the order of a walk that starts forward along μ.
using Corners = std::array<Site, 4>;

inline Corners corners_of(const Torus& torus, Site first, int mu, int nu) {
  const Site second = torus.neighbour(first, forward(mu));
  return {first, second, torus.neighbour(second, forward(nu)), torus.neighbour(first, forward(nu))};
}

/// What one colour of fermions does on the four links of a plaquette.
///
/// A covering is a permutation of the sites, with monomers as fixed points and dimers as pairs. The arrows
/// that leave or enter the plaquette fix which corners still need an arrow out and which one in. The
/// alternatives are all the ways to join those, at most nine. Their currents differ by a circulation around
/// the plaquette, and their signs by the parity of the joining times the phases of its steps, however the
/// loops run outside.
struct CornerState {
  enum Arrow : std::uint8_t { kOutside, kItself, kNext, kPrevious };

  std::array<Arrow, 4> out{};
  std::array<Arrow, 4> in{};
  std::int8_t circulation = 0;  ///< the current on the first link
  std::int8_t monomers = 0;
  std::int8_t sign = 1;  ///< up to a factor that is common to all alternatives
};

/// Reads and writes CornerStates on the plaquettes of one orientation.
class CornerStates {
 public:
  struct Choice {
    std::span<const CornerState> alternatives;
    const CornerState* current = nullptr;
    int family = 0;   ///< the place of `alternatives` in families()
    int strands = 0;  ///< the corners whose arrow leaves the plaquette
  };

  /// All sets of alternatives.
  static std::vector<std::span<const CornerState>> families();

  CornerStates(int mu, int nu);

  [[nodiscard]] const Choice& read(const Covering& covering, const Corners& corners) const {
    unsigned code = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) code |= code_of_[i][covering.arrows(corners[i]).out];
    return choices_[code];
  }

  void write(const CornerState& state, const Corners& corners, Covering& covering) const {
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Rewriting& rewriting = rewritings_[i][4 * state.in[i] + state.out[i]];
      covering.set_word(corners[i], (covering.word(corners[i]) & rewriting.kept) | rewriting.added);
    }
  }

 private:
  /// What a corner keeps of its word, and what it gets. An arrow outside stays, and with one arrow inside and
  /// one outside a site is on a loop before and after.
  struct Rewriting {
    Covering::Word kept;
    Covering::Word added;
  };

  static Rewriting rewriting_of(Direction in, Direction out);

  const Choice* choices_;  // by two bits for each corner's arrow out
  std::array<std::array<std::uint8_t, Covering::kMissing + 1>, 4> code_of_{};  // by corner and direction
  std::array<std::array<Rewriting, 16>, 4> rewritings_{};  // by corner, and its Arrows in and out
};

/// The plaquettes of one orientation μ < ν.
struct CornerPlane {
  int mu;
  int nu;
  CornerStates states;
};

/// In the order 01, 02, …, 12, ….
inline std::vector<CornerPlane> corner_planes(const Torus& torus) {
  std::vector<CornerPlane> planes;
  for (int mu = 0; mu < torus.dimensions(); ++mu) {
    for (int nu = mu + 1; nu < torus.dimensions(); ++nu) planes.push_back({mu, nu, {mu, nu}});
  }
  return planes;
}

}  // namespace mdp::internal::qed
