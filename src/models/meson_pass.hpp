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

/// The mesonic worms of one pass, and the condensate and susceptibility that they measure.
///
/// With n monomers, the condensate is n/(2mV) and the susceptibility (n − 1)/2m times that. At small mass
/// these are rare events of huge weight. The steps of the open worm measure the same terms without dividing
/// by m, so they stand in for the closed configurations of up to kFewMonomers monomers.
class MesonPass {
 public:
  static constexpr std::int64_t kFewMonomers = 4;

  MesonPass(Covering& covering, double mass, double gamma, Measurements& record);

  /// `loops` gives the sign. If `LoopsFollow`, loops also move while a measuring worm is open. One colour
  /// needs that: a loop can enclose a single source, which no closed configuration allows.
  template <bool LoopsFollow, class Loops>
  void run(Phase phase, Loops& loops, Stream& stream) {
    Sums sums;
    const std::int64_t worms = pace_.run(phase, [&] {
      worm_.open(stream);
      worms_.accepted += worm_.is_open() ? 1 : 0;
      const std::int64_t monomers = covering_.monomer_count();
      std::int64_t work = 1;
      if (monomers > kFewMonomers) {
        worm_.advance(stream);
      } else if constexpr (LoopsFollow) {
        while (worm_.is_open()) {
          work += 3 * stir(loops, stream).steps;
          sums.add(monomers, loops.measured_sign(), worm_.advance(stream, 1));
        }
      } else {
        sums.add(monomers, loops.measured_sign(), worm_.advance(stream));
      }
      count_closed(loops.measured_sign(), sums);
      return work + worm_.steps();
    });
    finish(phase, worms, sums);
  }

  void archive(const Archive& archive);

 private:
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

  /// One loop worm, near the head or anywhere. It keeps the weight of the open configurations, so it may
  /// precede every step. Its limit has a heavy tail: any length can occur, but the mean cost is log V.
  template <class Loops>
  LoopMove stir(Loops& loops, Stream& stream) {
    const Torus& torus = covering_.torus();
    Site start = worm_.head();
    const int hops = stream.below(3);
    for (int i = 0; i < hops; ++i) start = torus.neighbour(start, stream.below(torus.directions()));
    if (hops == 0) start = torus.random_site(stream());
    return loops.move(start, static_cast<std::int64_t>(8 / (1 - stream.uniform())), stream);
  }

  void count_closed(int sign, Sums& sums) {
    const std::int64_t monomers = covering_.monomer_count();
    sums.sign += sign;
    if (monomers > kFewMonomers)
      sums.add(monomers, sign, static_cast<double>(monomers) * weight_per_monomer_);
    steps_.attempts += worm_.steps();
    steps_.accepted += worm_.moves();
  }

  void finish(Phase phase, std::int64_t worms, const Sums& sums);

  Covering& covering_;
  double mass_;
  double weight_per_monomer_;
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
