#pragma once

#include <cstdint>

#include "chain/move.hpp"
#include "chain/rate.hpp"
#include "gauge/u1_sampler.hpp"
#include "models/qed/zero_link/electron_heatbath.hpp"
#include "models/qed/zero_link/sign.hpp"
#include "quarks/loops/loop_averages.hpp"

namespace mdp::internal::qed {

/// One sweep of the ElectronHeatbath. It gives `averages` the configurations on its way, with the
/// ZeroLinkSign.
class HeatbathSweeps final : public Move {
 public:
  /// `effort` is the work per site and pass.
  static Rate rate(const Torus& torus, const U1Sampler& gauge, double effort) {
    constexpr double kGuessedWork = 0.6;  // of a sweep, per plaquette, until thermalization has measured it
    return Rate::learned({effort * static_cast<double>(torus.volume()),
                          kGuessedWork * static_cast<double>(torus.volume() * gauge.planes().size())});
  }

  HeatbathSweeps(ElectronLoops& loops, const U1Sampler& gauge, double mass, LoopAverages& averages)
      : loops_(loops),
        averages_(averages),
        heatbath_(loops.covering(), loops, gauge.effective_links(), mass),
        sign_(loops.covering(), gauge.effective_links()) {}

  void begin_turn() override {
    heatbath_.refresh();
    sign_.refresh();
    signs_ = 0;
  }

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    tally.work = 0;
    for (const int sublattice : {0, 1}) {
      tally.work += heatbath_.half_sweep(sublattice, stream, tally);
      signs_ += sign_.average(loops_) / 2;
      // LoopWorms add a configuration for each attempt, and a half sweep is worth one for each of its sites.
      averages_.add(loops_.measured_sign(),
                    static_cast<std::int64_t>(loops_.covering().torus().volume() / 2));
    }
  }

  void end_turn(std::int64_t attempts) override {
    averages_.improve_sign(signs_ / static_cast<double>(attempts));
  }

 private:
  ElectronLoops& loops_;
  LoopAverages& averages_;
  ElectronHeatbath heatbath_;
  ZeroLinkSign sign_;
  double signs_ = 0;
};

}  // namespace mdp::internal::qed
