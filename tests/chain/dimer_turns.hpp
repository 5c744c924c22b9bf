#pragma once

#include "chain/move.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// A toy move for one colour: turns two parallel dimers on a random plaquette of the first plane, where they
/// have the same weight either way. The proposal is its own inverse, which is detailed balance.
class DimerTurns final : public Move {
 public:
  explicit DimerTurns(Covering& covering) : covering_(covering) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    const Torus& torus = covering_.torus();
    const Site corner = torus.random_site(stream());
    const Direction along = forward(stream.below(2));
    const Direction across = forward(1 - axis_of(along));
    const bool is_possible =
        covering_.dimers(corner, along) == 1 && covering_.dimers(torus.neighbour(corner, across), along) == 1;
    tally.add(is_possible);
    if (!is_possible) return;
    tally.work = 4;
    for (const Site start : {corner, torus.neighbour(corner, along)}) {
      covering_.set_word(start, Covering::dimer(across));
      covering_.set_word(torus.neighbour(start, across), Covering::dimer(opposite(across)));
    }
  }

 private:
  Covering& covering_;
};

}  // namespace mdp::internal
