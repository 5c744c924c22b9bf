#pragma once

#include <algorithm>
#include <cstdint>

#include "matter/covering.hpp"
#include "matter/loop.hpp"
#include "matter/meson_worm.hpp"
#include "models/chain.hpp"
#include "models/measurements.hpp"
#include "models/pace.hpp"

namespace mdp::internal {

/// Whether loops move while the mesonic worm is open. With one colour they must at small mass: a loop can
/// enclose a single source, which no massless closed configuration allows. A move that keeps the weight of
/// the open configurations may precede every step.
enum class Stirring { kNone, kAroundSources, kMovesSources };

/// The mesonic worms of one pass, and the condensate and susceptibility that they measure.
///
/// With n monomers, the condensate is n/(2mV) and the susceptibility (n − 1)/2m times that. At small mass
/// these are rare events of huge weight. The steps of the open worm measure the same terms without dividing
/// by m, so each n is measured in one way or the other, whichever has the smaller variance.
class MesonPass {
 public:
  MesonPass(Covering& covering, double mass, double gamma, Stirring stirring, Measurements& record);

  /// `loops` gives the sign, and stirs.
  template <class Loops>
  void run(Phase phase, Loops& loops, Stream& stream) {
    Sums sums;
    // Far from equilibrium at large μ, loops would rush in around the sources and lock the worm open.
    const bool settling = stirred_monomers_ > 0 && phase == Phase::kThermalizing &&
                          record_.thermalization_sweeps() < kSettlingSweeps;
    Site next = covering_.torus().random_site(stream());
    // Worms between loops at rest say nothing about the pace.
    const std::int64_t worms = pace_.run(settling ? Phase::kMeasuring : phase, [&] {
      worm_.open(next, stream);
      // Drawn a worm ahead, so that it is in the cache when its turn comes.
      next = covering_.torus().random_site(stream());
      covering_.prefetch(next);
      worms_.accepted += worm_.is_open() ? 1 : 0;
      const std::int64_t monomers = covering_.monomer_count();
      std::int64_t work = 1;
      const bool stirred = monomers <= stirred_monomers_ && !settling;
      while (worm_.is_open()) {
        if (stirred) {
          refuse_to_hang();
          work += loops.stir(worm_.head(), stream);
        }
        const double weight = worm_.advance(stream, stirred ? 1 : MesonWorm::kUntilClosed);
        if (is_measured_open(monomers)) sums.add(monomers, loops.measured_sign(), weight);
      }
      count_closed(loops.measured_sign(), sums);
      return work + worm_.steps();
    });
    finish(phase, worms, sums);
  }

  void archive(const Archive& archive);

 private:
  static constexpr std::uint64_t kSettlingSweeps = 20;

  /// Few monomers, each of which would weigh much.
  [[nodiscard]] bool is_measured_open(std::int64_t monomers) const {
    return monomers <= 16 && static_cast<double>(monomers) * weight_per_monomer_ > 1;
  }

  /// Terms of the condensate over 2m.
  struct Sums {
    double sign = 0;
    double condensate_abs = 0;
    double condensate = 0;
    double susceptibility_abs = 0;
    double susceptibility = 0;

    void add(std::int64_t monomers, int configuration_sign, double weight) {
      const double pairs = weight * static_cast<double>(monomers - 1);
      condensate_abs += weight;
      condensate += configuration_sign * weight;
      susceptibility_abs += pairs;
      susceptibility += configuration_sign * pairs;
    }
  };

  void count_closed(int sign, Sums& sums) {
    const std::int64_t monomers = covering_.monomer_count();
    sums.sign += sign;
    if (!is_measured_open(monomers))
      sums.add(monomers, sign, static_cast<double>(monomers) * weight_per_monomer_);
    steps_.attempts += worm_.steps();
    steps_.accepted += worm_.moves();
  }

  void refuse_to_hang() const;
  void finish(Phase phase, std::int64_t worms, const Sums& sums);

  Covering& covering_;
  const Measurements& record_;
  double mass_;
  double weight_per_monomer_;
  std::int64_t stirred_monomers_;  // worms among more monomers than this are not stirred
  MesonWorm worm_;
  Pace pace_;
  Observable& condensate_;
  Observable& condensate_abs_;
  Observable& susceptibility_;
  Observable& susceptibility_abs_;
  MoveCount& worms_;
  MoveCount& steps_;
};

}  // namespace mdp::internal
