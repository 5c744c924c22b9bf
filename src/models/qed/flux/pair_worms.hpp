#pragma once

#include "chain/move.hpp"
#include "chain/worm_count.hpp"
#include "models/qed/flux/flavour.hpp"
#include "models/qed/flux/pair_worm.hpp"

namespace mdp::internal::qed {

/// The PairWorms of a pass, as one attempt: if they take too long, all of them are undone. The reversed worms
/// would take just as long. A worm counts as accepted if it changes the windings.
class PairWorms final : public Move {
 public:
  /// `mu` is the first flavour's chemical potential less the second's.
  PairWorms(Flavour& first, Flavour& second, FluxField& flux, int& sign, Fugacity* fugacity, double mass,
            double mu);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  void archive(const Archive& archive) override { count_.archive(archive); }

 private:
  Flavour& first_;
  Flavour& second_;
  FluxField& flux_;
  int& sign_;
  Fugacity* fugacity_;
  PairWorm worm_;
  WormCount count_;
};

}  // namespace mdp::internal::qed
