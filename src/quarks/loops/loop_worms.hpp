#pragma once

#include <cstdint>
#include <utility>

#include "chain/worm_count.hpp"
#include "core/phase.hpp"
#include "quarks/covering.hpp"
#include "quarks/loops/loop_move.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// The loop worms of one pass. They start from short rows of sites, each row at a random place: in the vacuum
/// most attempts end with a look at their site, and a row shares its cache line.
class LoopPass {
 public:
  /// `effort` is the work per site.
  LoopPass(const Covering& covering, double effort, Measurements& record)
      : covering_(covering),
        worm_count_(effort * static_cast<double>(covering.torus().volume()), kGuessedWork),
        worms_(record.declare_move("loop_worm")),
        steps_(record.declare_move("loop_step")) {}

  /// `averages` gets the configuration after every attempt.
  template <class Loops, class Averages>
  void run(Phase phase, Loops& loops, Averages& averages, Stream& stream) {
    const Torus& torus = covering_.torus();
    Site start;
    unsigned attempts = 0;
    std::int64_t unchanged = 0;  // attempts that ended in this configuration
    worm_count_.run(phase, [&] {
      start = attempts++ % kRow == 0 ? torus.random_site(stream()) : torus.neighbour(start, forward(0));
      if (!covering_.has_arrows(start)) {
        ++unchanged;
        return LoopMove{}.work();
      }
      averages.add(loops.measured_sign(), std::exchange(unchanged, 1));
      return run_worm(loops, start, stream);
    });
    averages.add(loops.measured_sign(), unchanged);
  }

  void never_forget() { worm_count_.never_forget(); }
  void archive(const Archive& archive) { worm_count_.archive(archive); }

 private:
  static constexpr unsigned kRow = 8;        // the sites of one cache line
  static constexpr double kGuessedWork = 4;  // of an attempt, until thermalization has measured it

  template <class Loops>
  std::int64_t run_worm(Loops& loops, Site start, Stream& stream) {
    const LoopMove move = loops.move(start, loops.worm_limit(stream), stream);
    ++worms_.attempts;
    steps_.attempts += move.steps;
    worms_.accepted += move.accepted ? 1 : 0;
    steps_.accepted += move.accepted ? move.steps : 0;
    return move.work();
  }

  const Covering& covering_;
  WormCount worm_count_;
  MoveCount& worms_;
  MoveCount& steps_;
};

}  // namespace mdp::internal
