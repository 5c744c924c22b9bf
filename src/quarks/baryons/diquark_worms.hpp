#pragma once

#include <cstdint>

#include "chain/worm_count.hpp"
#include "core/phase.hpp"
#include "mdp/parameters.hpp"
#include "quarks/baryons/diquark_worm.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// The diquark worms of one pass.
class DiquarkPass {
 public:
  static bool is_useful(const Parameters& point) {
    return point.group.special && point.group.colours == 2 && point.beta == 0 && point.mass > 0;
  }

  DiquarkPass(Covering& covering, const Parameters& point, Measurements& record)
      : torus_(covering.torus()),
        worm_(covering, point.mass, point.mu, point.gamma),
        worm_count_(kEffort * static_cast<double>(torus_.volume()), kGuessedWork),
        worms_(record.declare_move("diquark_worm")),
        steps_(record.declare_move("diquark_step")) {}

  /// Returns the baryons gained.
  std::int64_t run(Phase phase, Stream& stream) {
    std::int64_t baryons = 0;
    worm_count_.run(phase, [&] {
      const DiquarkWorm::Outcome outcome = worm_.run(torus_.random_site(stream()), stream);
      baryons += outcome.baryons;
      worms_.attempts += outcome.steps > 0 ? 1 : 0;
      worms_.accepted += outcome.is_closed ? 1 : 0;
      steps_.attempts += outcome.steps;
      steps_.accepted += outcome.is_closed ? outcome.steps : 0;
      return 1 + kLooksPerStep * outcome.steps + outcome.traced;
    });
    return baryons;
  }

  void archive(const Archive& archive) {
    if (!archive.lacks("worms")) worm_count_.archive(archive);
  }

 private:
  static constexpr double kEffort = 2;  // work per site, which takes about as long as the rest of a pass
  static constexpr std::int64_t kLooksPerStep = 2;  // about the ratio of their times
  static constexpr double kGuessedWork = 6;         // of an attempt, until thermalization has measured it

  const Torus& torus_;
  DiquarkWorm worm_;
  WormCount worm_count_;
  MoveCount& worms_;
  MoveCount& steps_;
};

}  // namespace mdp::internal
