#pragma once

#include <optional>

#include "chain/move.hpp"
#include "chain/worm_count.hpp"
#include "models/continuous_time/time_correlator.hpp"
#include "models/continuous_time/worm_filing.hpp"
#include "quarks/mesons/power_tally.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::continuous_time {

/// The worms of neutral mesons in one pass, and the condensate and susceptibility that they measure.
///
/// With n monomers the condensate is nT/(2mV), and the susceptibility (n − 1)/2m times that. As in discrete
/// time, the open worm measures the terms of small n, which would be rare and large at small mass.
template <class Kind>
class WormPass final : public Move {
 public:
  WormPass(typename Kind::Lines& lines, const Parameters& point, WormFiling filing, Measurements& record);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  /// As many worms, which neither measure nor learn.
  void stir(Stream& stream);
  void archive(const Archive& archive) override;

 private:
  [[nodiscard]] bool is_measured_open(std::int64_t monomers) const;
  void add_term(std::int64_t monomers, WormWeight weight);
  void run_worm(bool is_measuring, Stream& stream, Tally& tally);
  void measure_closed();
  /// Adds the sums to the observables, as their part of a measured pass.
  void report();

  typename Kind::Lines& lines_;
  WormFiling filing_;
  Measurements& record_;
  bool visits_both_phases_;
  int flavours_;
  double mass_;
  double weight_per_monomer_;
  double weight_of_worm_;  // of one that goes once around time
  Kind worm_;
  WormCount count_;
  Observable& condensate_;
  Observable& susceptibility_;
  Observable* condensate_abs_ = nullptr;  // where there may be a sign
  MoveCount& first_hops_;                 // of the passes that began without any hop
  MoveCount& steps_;
  std::optional<TimeCorrelator> correlator_;
  std::optional<PowerTally> by_power_;
  WormWeight condensate_sum_;  // over 2m
  double susceptibility_sum_ = 0;
  double signs_ = 0;  // of the closed states
  double states_ = 0;
};

}  // namespace mdp::internal::continuous_time
