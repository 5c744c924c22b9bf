#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/archive.hpp"
#include "core/phase.hpp"

namespace mdp::internal {

/// How many worms make a pass. Stopping once enough steps are done would favour the states that long worms
/// leave behind, so the number is learned during thermalization and then frozen.
class WormCount {
 public:
  /// `guess` is the work of one worm, for a run without thermalization.
  WormCount(double work_per_pass, double guess) : target_(work_per_pass), worms_(count(1 / guess)) {}

  /// Before the first pass, for one that is run in that many parts.
  void split(int parts) {
    target_ /= parts;
    worms_ = (worms_ + parts - 1) / parts;
  }
  /// For a chain that passes through several phases, all of which the number has to suit.
  void never_forget() { memory_ = 1; }
  /// Of a measured pass.
  [[nodiscard]] std::int64_t worms() const { return worms_; }

  /// Calls worm(), which returns the work that it did, and returns the number of calls.
  template <class Worm>
  std::int64_t run(Phase phase, Worm&& worm) {
    if (phase == Phase::kMeasuring) {
      for (std::int64_t i = 0; i < worms_; ++i) worm();
      return worms_;
    }
    std::int64_t worms = 0;
    double work = 0;
    for (; worms < worms_ && !has_overshot(work); ++worms) work += static_cast<double>(worm());
    learn(static_cast<double>(worms), work);
    return worms;
  }

  /// For a caller that runs a pass of thermalization itself: whether to end it, and what it has done.
  [[nodiscard]] bool has_overshot(double work) const { return work >= kMostOvershoot * target_; }
  void learn(double worms, double work) {
    seen_worms_ = memory_ * seen_worms_ + worms;
    seen_work_ = memory_ * seen_work_ + work;
    worms_ = count(seen_worms_ / seen_work_);
  }

  void archive(const Archive& archive) {
    if (!archive.has_tuning()) return;
    archive.value("worms", worms_);
    archive.value("seen_worms", seen_worms_);
    archive.value("seen_work", seen_work_);
    archive.require(worms_ >= 1 && seen_worms_ >= 0 && seen_worms_ <= 1e15 && seen_work_ >= seen_worms_ / 2,
                    "a possible number of worms");
  }

 private:
  /// A pass of thermalization ends at this multiple of its work, however few worms have run.
  static constexpr double kMostOvershoot = 8;
  /// The weight of the passes so far against the next one, so that the start is forgotten in some 50.
  static constexpr double kMemory = 0.98;

  [[nodiscard]] std::int64_t count(double worms_per_work) const {
    return std::max<std::int64_t>(std::llround(target_ * worms_per_work), 1);
  }

  double memory_ = kMemory;
  double target_;
  std::int64_t worms_;
  double seen_worms_ = 0;
  double seen_work_ = 0;
};

}  // namespace mdp::internal
