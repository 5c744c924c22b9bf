#pragma once

#include "chain/measure.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// The densities from tr M⁻¹ ∂M/∂μ, with random phases on the whole lattice. At a real μ, where QuarkTraces
/// do not serve, it also gives the condensate and the susceptibility.
class DenseTraces final : public Measure {
 public:
  /// The square of the isospin density takes one more solve for each random vector.
  DenseTraces(hmc::HybridMonteCarlo& sampler, const Torus& torus, const hmc::Action& action,
              bool squares_isospin, Stream& stream, Measurements& record);

  void take(int sign) override;

 private:
  struct Slopes;
  [[nodiscard]] Slopes draw_slopes(hmc::DiracOperator& dirac);

  hmc::HybridMonteCarlo& sampler_;
  const Torus& torus_;
  hmc::Action action_;
  Stream& stream_;
  // Null or empty where they are not measured here:
  Observable* baryons_ = nullptr;
  Observable* isospin_ = nullptr;
  Observable* isospin_squared_ = nullptr;
  std::vector<Observable*> of_mass_;
};

}  // namespace mdp::internal
