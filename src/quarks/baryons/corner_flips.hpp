#pragma once

#include "chain/move.hpp"
#include "quarks/baryons/baryon_loops.hpp"

namespace mdp::internal {

/// Lets each corner of a loop trade places with N monomers across its plaquette, with probability ½. No worm
/// takes monomers across a loop, so without this those that a loop has cut off stay for long. The two states
/// have one absolute weight, and a flip is its own inverse.
class CornerFlips final : public Move {
 public:
  explicit CornerFlips(BaryonLoops& baryons) : baryons_(baryons), covering_(baryons.covering()) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  void flip(Site before, Direction first, Direction second);

  BaryonLoops& baryons_;
  Covering& covering_;
};

}  // namespace mdp::internal
