#pragma once

#include <cstdint>
#include <utility>

#include "matter/covering.hpp"
#include "matter/loop.hpp"
#include "models/chain.hpp"
#include "models/measurements.hpp"
#include "models/pace.hpp"

namespace mdp::internal {

inline constexpr const char* kNoLoopWarning =
    "No loop appeared, so the sign and the loop fraction are only bounded: loops are too rare for a run of "
    "this length.";

enum class PossibleLoops { kNone, kPositive, kOfEitherSign };

/// The sign and the share of sites on loops, averaged over the configurations of one pass.
class LoopAverages {
 public:
  LoopAverages(const Covering& covering, PossibleLoops possible, Measurements& record)
      : covering_(covering),
        sign_(record.declare("sign", Weighting::kPlain, possible == PossibleLoops::kOfEitherSign ? 2 : 0)),
        fraction_(record.declare(
            "loop_fraction", Weighting::kSigned,
            possible == PossibleLoops::kNone ? 0 : 2 / static_cast<double>(covering.torus().volume()))),
        fraction_abs_(record.declare("loop_fraction_abs", Weighting::kPlain)) {}

  /// The same configuration, that many times.
  void add(int sign, std::int64_t times = 1) { add(sign, covering_, times); }
  /// For any of several flavours.
  void add(int sign, const Covering& covering, std::int64_t times = 1) {
    count_ += times;
    signs_ += times * sign;
    sites_ += times * covering.loop_sites();
    signed_sites_ += times * sign * covering.loop_sites();
  }

  void end_pass() {
    const auto count = static_cast<double>(count_);
    const double sites = count * static_cast<double>(covering_.torus().volume());
    sign_.add(static_cast<double>(signs_) / count);
    fraction_.add(static_cast<double>(signed_sites_) / sites, static_cast<double>(signs_) / count);
    fraction_abs_.add(static_cast<double>(sites_) / sites);
    count_ = signs_ = sites_ = signed_sites_ = 0;
  }

 private:
  const Covering& covering_;
  Observable& sign_;
  Observable& fraction_;
  Observable& fraction_abs_;
  std::int64_t count_ = 0;
  std::int64_t signs_ = 0;
  std::int64_t sites_ = 0;
  std::int64_t signed_sites_ = 0;
};

/// The loop worms of one pass. They start from short rows of sites, each row at a random place: in the vacuum
/// most attempts end with a look at their site, and a row shares its cache line.
class LoopPass {
 public:
  /// `effort` is the work per site.
  LoopPass(const Covering& covering, double effort, Measurements& record)
      : covering_(covering),
        pace_(effort * static_cast<double>(covering.torus().volume()), 4),
        worms_(record.declare_move("loop_worm")),
        steps_(record.declare_move("loop_step")) {}

  /// `averages` gets the configuration after every attempt.
  template <class Loops, class Averages>
  void run(Phase phase, Loops& loops, Averages& averages, Stream& stream) {
    constexpr unsigned kRow = 8;
    const Torus& torus = covering_.torus();
    Site start;
    unsigned attempts = 0;
    std::int64_t unchanged = 0;  // attempts that ended in this configuration
    pace_.run(phase, [&] {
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

  void never_forget() { pace_.never_forget(); }
  void archive(const Archive& archive) { pace_.archive(archive); }

 private:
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
  Pace pace_;

  MoveCount& worms_;
  MoveCount& steps_;
};

}  // namespace mdp::internal
