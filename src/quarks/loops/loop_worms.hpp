#pragma once

#include <cstdint>
#include <utility>

#include "chain/move.hpp"
#include "chain/worm_count.hpp"
#include "quarks/covering.hpp"
#include "quarks/loops/loop_averages.hpp"
#include "quarks/loops/loop_move.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// For the Rate of LoopWorms. `effort` is their work per site and turn.
inline WormCount count_of_loop_worms(const Torus& torus, double effort) {
  constexpr double kGuessedWork = 4;  // of an attempt, until thermalization has measured it
  return {effort * static_cast<double>(torus.volume()), kGuessedWork};
}

/// One worm of baryon or electron loops. They start from short rows of sites, each row at a random place: in
/// the vacuum most attempts end with a look at their site, and a row shares its cache line.
template <class Loops>
class LoopWorms final : public Move {
 public:
  /// Unless it is null, `averages` gets the configuration after every attempt.
  LoopWorms(const Covering& covering, Loops& loops, LoopAverages* averages, Measurements& record)
      : covering_(covering), loops_(loops), averages_(averages), steps_(record.declare_move("loop_step")) {}

  void begin_turn() override { place_in_row_ = 0; }

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    const Torus& torus = covering_.torus();
    start_ = place_in_row_++ % kRow == 0 ? torus.random_site(stream()) : torus.neighbour(start_, forward(0));
    if (!covering_.has_arrows(start_)) {
      ++unchanged_;
      return;
    }
    average(std::exchange(unchanged_, 1));
    const LoopMove move = loops_.move(start_, loops_.worm_limit(stream), stream);
    tally.add(move.accepted);
    tally.work = move.work();
    steps_.attempts += move.steps;
    steps_.accepted += move.accepted ? move.steps : 0;
  }

  void end_turn(std::int64_t /*attempts*/) override { average(std::exchange(unchanged_, 0)); }

 private:
  static constexpr unsigned kRow = 8;  // the sites of one cache line

  void average(std::int64_t times) {
    if (averages_ != nullptr) averages_->add(loops_.measured_sign(), times);
  }

  const Covering& covering_;
  Loops& loops_;
  LoopAverages* averages_;
  MoveCount& steps_;
  Site start_;
  unsigned place_in_row_ = 0;
  std::int64_t unchanged_ = 0;  // attempts that ended in this configuration
};

}  // namespace mdp::internal
