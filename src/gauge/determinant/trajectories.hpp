#pragma once

#include <cmath>

#include "chain/move.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// One trajectory of Hybrid Monte Carlo, and the figures that tell how well it went.
class Trajectories final : public Move {
 public:
  Trajectories(hmc::HybridMonteCarlo& sampler, Measurements& record)
      : sampler_(sampler),
        acceptance_(record.declare("acceptance", Weighting::kPlain)),
        boltzmann_factor_(record.declare("exp_minus_dh", Weighting::kPlain)),
        iterations_(record.declare("solver_iterations", Weighting::kPlain)),
        unstable_(record.declare_move("unstable_trajectory")) {}

  void attempt(Phase phase, Stream& /*stream*/, Tally& tally) override {
    constexpr double kUnstableEnergy = 5;
    const hmc::HybridMonteCarlo::Trajectory trajectory = sampler_.run_trajectory(phase);
    tally.add(trajectory.is_accepted);
    ++unstable_.attempts;
    unstable_.accepted += trajectory.energy_change < kUnstableEnergy ? 0 : 1;
    acceptance_.add(trajectory.is_accepted ? 1 : 0);
    boltzmann_factor_.add(std::exp(-trajectory.energy_change));
    iterations_.add(static_cast<double>(trajectory.iterations));
  }

 private:
  hmc::HybridMonteCarlo& sampler_;
  Observable& acceptance_;
  Observable& boltzmann_factor_;
  Observable& iterations_;
  MoveCount& unstable_;
};

}  // namespace mdp::internal
