#pragma once

#include <utility>

#include "chain/move.hpp"
#include "quarks/mesons/meson_pass.hpp"

namespace mdp::internal {

/// A whole MesonPass as one attempt, since its estimators need the number of its worms to be fixed.
template <class Loops>
class MesonWorms : public Move {
 public:
  /// The arguments are those of MesonPass.
  template <class... Arguments>
  explicit MesonWorms(Loops& loops, Arguments&&... arguments)
      : mesons(std::forward<Arguments>(arguments)...), loops_(loops) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override { run(phase, stream, tally, nullptr); }
  void archive(const Archive& archive) override { mesons.archive(archive); }

 protected:
  MesonPass::Condensate run(Phase phase, Stream& stream, Tally& tally, MesonCorrelator* correlator) {
    const MesonPass::Condensate condensate = mesons.run(phase, loops_, stream, correlator);
    tally += mesons.worms();
    return condensate;
  }

  MesonPass mesons;

 private:
  Loops& loops_;
};

}  // namespace mdp::internal
