#pragma once

#include <array>
#include <boost/container/static_vector.hpp>

#include "core/stream.hpp"
#include "quarks/defects/defects.hpp"

namespace mdp::internal {

/// A plaquette, as a walk around it.
struct Square {
  /// From `corner` along two directions of different axes.
  Square(const Torus& torus, Site corner, Direction first, Direction second)
      : sites{corner}, steps{first, second, opposite(first), opposite(second)} {
    for (std::size_t i = 1; i < 4; ++i) sites[i] = torus.neighbour(sites[i - 1], steps[i - 1]);
  }

  /// Any of those with that corner.
  static Square around(const Torus& torus, Site corner, Stream& stream) {
    const int directions = torus.directions();
    const Direction first = stream.below(directions);
    return {torus, corner, first, (2 * axis_of(first) + 2 + stream.below(directions - 2)) % directions};
  }

  /// The direction from a corner to the one before it.
  [[nodiscard]] Direction back_from(std::size_t i) const { return opposite(steps[(i + 3) % 4]); }

  std::array<Site, 4> sites;
  std::array<Direction, 4> steps;
};

/// A chain's configuration, with defects in it for a while. Its moves sample the absolute weight at the given
/// defects, one plaquette at a time, and afterwards the chain is as it was.
class Medium {
 public:
  /// For each corner of a Square.
  using Corners = std::array<Defect, 4>;

  Medium() = default;
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;
  virtual ~Medium() = default;

  // Around some excursions, between which the chain does not move.
  virtual void enter() = 0;
  virtual void leave() = 0;
  /// Ends an excursion: back to the chain's configuration, without defects.
  virtual void roll_back() = 0;

  [[nodiscard]] virtual const Defects& defects() const = 0;
  /// Over that of the chain's configuration.
  [[nodiscard]] virtual int sign() const = 0;

  /// An update of that plaquette which keeps the defects.
  virtual void relax(const Square& square, Stream& stream) = 0;
  /// A Metropolis test of other defects at its corners, on `ratio` times that of the sums over all states of
  /// its four links. If it passes, those are drawn from their shares. The ends of a baryon line may move
  /// among the corners, or come and go together.
  virtual bool try_change(const Square& square, const Corners& after, double ratio, Stream& stream) = 0;

  [[nodiscard]] Corners defects_at(const Square& square) const {
    Corners corners;
    for (std::size_t i = 0; i < 4; ++i) corners[i] = defects().at(square.sites[i]);
    return corners;
  }
};

}  // namespace mdp::internal
