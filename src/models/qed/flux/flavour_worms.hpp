#pragma once

#include <deque>

#include "models/qed/flux/flavour.hpp"
#include "quarks/mesons/meson_worms.hpp"

namespace mdp::internal::qed {

/// The mesonic worms of one flavour among `all`, whose monomers its susceptibility pairs with its own.
class FlavourWorms final : public MesonWorms<FluxLoops> {
 public:
  FlavourWorms(Flavour& own, const std::deque<Flavour>& all, double mass, Measurements& record)
      : MesonWorms(own.loops, own.covering, mass, 1, OpenUpdates::kMovesSources, record,
                   static_cast<int>(all.size())),
        own_(own),
        all_(all) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override {
    std::int64_t spectators = -own_.covering.monomer_count();
    for (const Flavour& any : all_) spectators += any.covering.monomer_count();
    mesons.set_other_monomers(spectators);
    own_.condensate = run(phase, stream, tally, nullptr);
  }

 private:
  Flavour& own_;
  const std::deque<Flavour>& all_;
};

}  // namespace mdp::internal::qed
