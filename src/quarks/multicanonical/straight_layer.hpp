#pragma once

#include <cmath>
#include <cstddef>

#include "chain/move.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal {

/// Takes a multicanonical chain to and from a layer in which every baryon runs straight around time.
///
/// In cold dense matter the holes either wander alone, among baryons full of kinks, or form one drop, and it
/// takes very long to turn the one into the other. Without kinks they stay in a drop until the lattice is
/// full. That layer's states are among the true one's, with the same weights, so the test is on W alone.
class StraightLayer final : public Move {
 public:
  explicit StraightLayer(BaryonLoops& baryons) : baryons_(baryons) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    SectorWeights& sectors = *baryons_.sectors();
    const std::size_t other = 1 - sectors.layer();
    const bool is_accepted = are_straight() && stream.uniform() < std::exp(sectors.log_ratio_to_layer(
                                                                      baryons_.baryon_number(), other));
    tally.add(is_accepted);
    if (is_accepted) sectors.set_layer(other);
  }

 private:
  [[nodiscard]] bool are_straight() const {
    const Covering& covering = baryons_.covering();
    const Torus& torus = covering.torus();
    std::int64_t lines = 0;
    for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin))
      lines += std::abs(static_current(covering, origin));
    return lines * torus.extents().back() == covering.loop_sites();
  }

  BaryonLoops& baryons_;
};

}  // namespace mdp::internal
