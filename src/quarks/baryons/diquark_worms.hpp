#pragma once

#include <cstdint>

#include "chain/move.hpp"
#include "chain/rate.hpp"
#include "mdp/parameters.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/baryons/diquark_worm.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// One DiquarkWorm from a random site.
class DiquarkWorms final : public Move {
 public:
  static bool is_useful(const Parameters& point) {
    return point.group.special && point.group.colours == 2 && point.beta == 0 && point.mass > 0;
  }
  static Rate rate(const Torus& torus) {
    return Rate::learned({kEffort * static_cast<double>(torus.volume()), kGuessedWork});
  }

  DiquarkWorms(BaryonLoops& baryons, Measurements& record)
      : baryons_(baryons), worm_(baryons.make<DiquarkWorm>()), steps_(record.declare_move("diquark_step")) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    const DiquarkWorm::Outcome outcome = worm_.run(baryons_.covering().torus().random_site(stream()), stream);
    baryons_.account_for(1, outcome.baryons);
    tally.attempts += outcome.steps > 0 ? 1 : 0;
    tally.accepted += outcome.is_closed ? 1 : 0;
    tally.work = 1 + kLooksPerStep * outcome.steps + outcome.traced;
    steps_.attempts += outcome.steps;
    steps_.accepted += outcome.is_closed ? outcome.steps : 0;
  }

 private:
  static constexpr double kEffort = 2;  // work per site, which takes about as long as the rest of a pass
  static constexpr std::int64_t kLooksPerStep = 2;  // about the ratio of their times
  static constexpr double kGuessedWork = 6;         // of an attempt, until thermalization has measured it

  BaryonLoops& baryons_;
  DiquarkWorm worm_;
  MoveCount& steps_;
};

}  // namespace mdp::internal
