#pragma once

#include "core/archive.hpp"
#include "core/phase.hpp"
#include "core/stream.hpp"
#include "gauge/hmc/molecular_dynamics.hpp"

namespace mdp::internal::hmc {

/// Links with the weight of an Action.
class HybridMonteCarlo {
 public:
  enum class Start { kCold, kHot };

  struct Trajectory {
    double energy_change;
    bool is_accepted;
    std::uint64_t iterations;  ///< of the solver
  };

  /// It keeps `torus` and `stream`.
  HybridMonteCarlo(const Torus& torus, const Action& action, Start start, Stream& stream);

  static std::size_t bytes_per_site(int dimensions, const Action& action);

  /// While thermalizing it also tunes the step.
  Trajectory run_trajectory(Phase phase);
  /// A Metropolis test of a twist() with fresh pseudofermions. Only heavy quarks or small lattices let it
  /// pass.
  bool try_twist();

  [[nodiscard]] const MatrixField& links() const { return links_; }
  /// Σ Re tr U_p
  [[nodiscard]] ByPlane plaquettes() const { return dynamics_.plaquettes(links_); }
  [[nodiscard]] double step() const { return step_; }
  /// At the present links.
  DiracOperator& dirac();
  /// A copy of the links, without their short-range noise. It lasts until the next move.
  const MatrixField& smoothed_links();

  void check() const;
  void archive(const Archive& archive);

 private:
  void prepare(const Action& action, Start start);
  /// Returns whether the proposal has become the links.
  bool test(double change);

  const Torus& torus_;
  Group group_;
  Stream& stream_;
  BlockStream block_stream_;
  MolecularDynamics dynamics_;
  MatrixField links_;
  MatrixField proposal_;
  double length_;
  double step_;
  std::uint64_t tuned_ = 0;  // trajectories
};

}  // namespace mdp::internal::hmc
