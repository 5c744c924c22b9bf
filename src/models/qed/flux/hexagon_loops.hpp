#pragma once

#include <array>

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "mdp/result.hpp"
#include "models/qed/flux/flux_field.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// Makes and removes the loops of six links that wind around a cube, with flux on three of its faces.
///
/// These hexagons are the smallest negative loops, and so set the sign at small β. No plaquette heatbath can
/// shrink one unless a monomer comes by, which makes them its slowest mode.
///
/// Each hexagon belongs to one of its sites, and each site has a turn. A hexagon whose cube has no other flux
/// is then always replaced by one of its two sets of three dimers. Three such dimers on a cube without flux
/// become the loop with the probability (I₁/I₀)³/2, for each orientation and each half of the cube. That is
/// the ratio of the weights times the probability of the reverse: detailed balance.
class HexagonLoops {
 public:
  HexagonLoops(Covering& covering, FluxField& flux);

  void set_fugacity(Fugacity& fugacity) { fugacity_ = &fugacity; }

  /// False in two dimensions, at β = 0, and where the probabilities of a site would add up to more than 1:
  /// few cubes are without flux there.
  [[nodiscard]] bool is_active() const { return attempt_probability_ > 0 && attempt_probability_ < 1; }

  /// Returns the factor by which the sign has changed.
  int sweep(Stream& stream, MoveCount& count);

 private:
  /// The walk from its own site goes forward along the lowest axis of the cube, then along the middle one and
  /// the highest, and then back along each in the same order.
  struct Hexagon {
    Hexagon(const Torus& torus, Site start, const std::array<Direction, 3>& first_steps);

    std::array<Direction, 6> steps{};
    std::array<Site, 6> sites;  // from which each step starts
  };
  /// The face that holds steps i and i + 1, and its flux under a loop that runs as the walk does.
  struct Face {
    int& flux;
    int under_loop;
  };

  bool try_to_make(Site site, Stream& stream);
  bool try_to_remove(Site site, Stream& stream);
  Face face(const Hexagon& hexagon, int i);

  Covering& covering_;
  FluxField& flux_;
  Fugacity* fugacity_ = nullptr;
  double attempt_probability_;  // to make a loop, at one site
};

}  // namespace mdp::internal::qed
