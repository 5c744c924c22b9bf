#pragma once

#include "gauge/hmc/dynamics_kernels.hpp"

namespace mdp::internal::hmc {

/// The determinant as a Gaussian integral over some fields, at the links of a DiracOperator.
class QuarkAction {
 public:
  QuarkAction() = default;
  QuarkAction(const QuarkAction&) = delete;
  QuarkAction& operator=(const QuarkAction&) = delete;
  virtual ~QuarkAction() = default;

  /// The fields, from their conditional weight.
  virtual void draw(BlockStream& stream) = 0;
  /// Returns the action, less a constant, and keeps the solutions for a kick.
  virtual double solve() = 0;
  /// For a kick alone.
  virtual void solve_roughly() = 0;
  virtual void kick(const DynamicsKernels& kernels, const Gauge& gauge, double time,
                    PackedLinks& momenta) = 0;
};

}  // namespace mdp::internal::hmc
