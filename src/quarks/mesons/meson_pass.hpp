#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "chain/worm_count.hpp"
#include "core/phase.hpp"
#include "quarks/covering.hpp"
#include "quarks/mesons/meson_correlator.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "quarks/mesons/monomer_flows.hpp"
#include "quarks/mesons/worm_starts.hpp"
#include "quarks/rare_events.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// Whether loops move while the mesonic worm is open. With one colour they must at small mass: a loop can
/// enclose a single source, which no massless closed configuration allows. A move that keeps the weight of
/// the open configurations may precede every step.
enum class OpenUpdates { kNone, kAroundSources, kMovesSources };

/// The mesonic worms of one pass, and the condensate and susceptibility that they measure.
///
/// With n monomers, the condensate is n/(2mV) and the susceptibility (n − 1)/2m times that. At small mass
/// these are rare events of huge weight. The steps of the open worm measure the same terms without dividing
/// by m, so each n is measured in one way or the other, whichever has the smaller variance. Where there are
/// many monomers, the closed configurations are measured with a MonomerControl.
class MesonPass {
 public:
  /// Each of several `flavours` has a pass of its own. They share their observables: the condensate is the
  /// mean over the flavours, and the susceptibility is the sum.
  MesonPass(Covering& covering, double mass, double gamma, OpenUpdates updates, Measurements& record,
            int flavours = 1, RareMesons::Missed missed = {});

  /// Whether pairs of monomers are so rare that the loops have to be updated while the worm is open.
  static bool are_monomers_rare(double mass, std::size_t volume);

  /// The condensate times the sign, and the sign, of one pass.
  struct Condensate {
    double weighted;
    double sign;
  };

  /// `loops` gives the sign, and updates the loops while the worm is open.
  template <class Loops>
  Condensate run(Phase phase, Loops& loops, Stream& stream, MesonCorrelator* correlator = nullptr) {
    worms_ = {};
    if (correlator != nullptr) correlator->begin_pass();
    if (most_monomers_updated_ == 0)
      return run_past_fixed_loops(phase, loops.measured_sign(), stream, correlator);
    return correlator != nullptr ? run_worms<true>(phase, loops, stream, correlator)
                                 : run_worms<false>(phase, loops, stream, nullptr);
  }

  /// The monomers of the other flavours, which the susceptibility pairs with its own.
  void set_other_monomers(std::int64_t monomers) { other_monomers_ = monomers; }
  /// From now on the worm adds its weights to `tally`. `power` is the covering's power of γ.
  void tally_by_power(std::int64_t power, PowerTally& tally) { worm_.tally_by_power(power, tally); }
  /// Of the last pass, whose sums were divided by the attempts.
  [[nodiscard]] const MoveCount& worms() const { return worms_; }
  void never_forget() { worm_count_.never_forget(); }
  /// Before the first pass: run() is to do one part in that many.
  void split(int parts) { worm_count_.split(parts); }
  void archive(const Archive& archive);

 private:
  static constexpr std::uint64_t kSettlingSweeps = 20;
  /// With more monomers the closed configurations are the better estimator at any mass.
  static constexpr std::int64_t kMostMeasuredOpen = 16;

  struct Sums;

  Condensate run_past_fixed_loops(Phase phase, int sign, Stream& stream, MesonCorrelator* correlator);
  /// Runs the worm that has opened there, and returns the weight of its steps.
  double run_worm(Site start, int sign, Stream& stream, MesonCorrelator& correlator);

  template <bool Correlates, class Loops>
  Condensate run_worms(Phase phase, Loops& loops, Stream& stream, MesonCorrelator* correlator) {
    Sums sums;
    // Far from equilibrium at large μ, loops would rush in around the sources and lock the worm open.
    const bool settling = phase == Phase::kThermalizing && record_.thermalization_sweeps() < kSettlingSweeps;
    Site next = covering_.torus().random_site(stream());
    // Worms between loops at rest say nothing about how many are needed.
    const std::int64_t worms = worm_count_.run(settling ? Phase::kMeasuring : phase, [&] {
      worm_.open(next, stream);
      const bool correlates = Correlates && worm_.is_open();
      if (correlates) correlator->open(next, worm_.head());
      // Drawn a worm ahead, so that it is in the cache when its turn comes.
      next = covering_.torus().random_site(stream());
      covering_.prefetch(next);
      worms_.accepted += worm_.is_open() ? 1 : 0;
      const std::int64_t monomers = covering_.monomer_count();
      std::int64_t work = 1;
      const bool updates_loops = monomers <= most_monomers_updated_ && !settling;
      while (worm_.is_open()) {
        if (updates_loops) work += update_loops(phase, loops, stream, sums, correlator);
        const Site head = worm_.head();
        const double weight =
            worm_.advance(stream, updates_loops || correlates ? 1 : MesonWorm::kUntilClosed);
        if (correlates) correlator->visit(head, loops.measured_sign() * weight);
        if (is_measured_open(monomers)) sums.add(monomers, loops.measured_sign(), weight);
      }
      if (correlates) correlator->close(worm_);
      count_closed(loops.measured_sign(), sums);
      return work + worm_.steps();
    });
    if constexpr (Correlates) correlator->end_pass(worms, sums.sign);
    return finish(phase, worms, sums);
  }

  /// Returns its work. What has been measured in a sector stays there when the loops leave it.
  template <class Loops>
  std::int64_t update_loops(Phase phase, Loops& loops, Stream& stream, Sums& sums,
                            MesonCorrelator* correlator) {
    refuse_to_hang();
    if constexpr (requires { loops.filing(); }) {
      const Filing filing = loops.filing();
      const std::int64_t work = loops.update_near(worm_.head(), stream);
      if (phase == Phase::kMeasuring && loops.filing() != filing)
        file_under(filing, std::exchange(sums, {}), correlator);
      return work;
    } else {
      return loops.update_near(worm_.head(), stream);
    }
  }

  /// Few monomers, each of which would weigh much.
  [[nodiscard]] bool is_measured_open(std::int64_t monomers) const {
    return monomers <= kMostMeasuredOpen && static_cast<double>(monomers) > most_measured_closed_;
  }

  /// Terms of the condensate over 2m.
  struct Sums {
    double closed = 0;  // worms
    double sign = 0;
    double condensate_abs = 0;
    double condensate = 0;
    double susceptibility_abs = 0;
    double susceptibility = 0;

    void add(std::int64_t monomers, int configuration_sign, double weight) {
      add_terms(configuration_sign, weight, weight * static_cast<double>(monomers - 1));
    }
    void add_attempts(std::int64_t attempts, int configuration_sign) {
      closed += static_cast<double>(attempts);
      sign += static_cast<double>(configuration_sign * attempts);
    }
    void add_terms(int configuration_sign, double weight, double pairs) {
      condensate_abs += weight;
      condensate += configuration_sign * weight;
      susceptibility_abs += pairs;
      susceptibility += configuration_sign * pairs;
    }
  };

  void count_closed(int sign, Sums& sums) {
    const std::int64_t monomers = covering_.monomer_count();
    sums.add_attempts(1, sign);
    if (!is_measured_open(monomers))
      sums.add(monomers, sign, static_cast<double>(monomers) * weight_per_monomer_);
    steps_.attempts += worm_.steps();
    steps_.accepted += worm_.moves();
  }

  void refuse_to_hang() const;
  void add_sums(std::int64_t worms, const Sums& sums);
  void file_under(const Filing& filing, const Sums& sums, MesonCorrelator* correlator);
  Condensate finish(Phase phase, std::int64_t worms, const Sums& sums);

  Covering& covering_;
  Measurements& record_;
  double mass_;
  double flavours_;
  double weight_per_monomer_;
  double weight_of_pair_;
  double most_measured_closed_;         // that of a pair times the sites that worms start from
  std::int64_t most_monomers_updated_;  // among more, loops rest while the worm is open
  std::int64_t other_monomers_ = 0;
  MesonWorm worm_;
  WormStarts starts_;
  WormCount worm_count_;  // at q = 1, and as if no site were on a loop unless loops move around the worm
  MonomerControl control_;
  Observable& condensate_;
  Observable& condensate_abs_;
  Observable& susceptibility_;
  Observable& susceptibility_abs_;
  RareMesons rare_;
  MoveCount worms_;  // of the last pass
  MoveCount& steps_;
};

}  // namespace mdp::internal
