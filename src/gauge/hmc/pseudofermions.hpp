#pragma once

#include <vector>

#include "gauge/hmc/dirac_operator.hpp"
#include "gauge/hmc/quark_action.hpp"

namespace mdp::internal::hmc {

/// The determinant as a Gaussian integral over fields φ on the even sites: det A = ∫ exp(−φ† A⁻¹ φ).
///
/// For light quarks it is split, after Hasenbusch, into det A(M′) and det A(M)/det A(M′) with a heavier M′.
/// Each has its own field, and their forces are less noisy than that of one.
class Pseudofermions final : public QuarkAction {
 public:
  Pseudofermions(DiracOperator& dirac, const Action& action);

  void draw(BlockStream& stream) override;
  double solve() override;
  void solve_roughly() override;
  void kick(const DynamicsKernels& kernels, const Gauge& gauge, double time, PackedLinks& momenta) override;

 private:
  /// Its action is weight · φ† A(twice_mass)⁻¹ φ.
  struct Term {
    double twice_mass;
    double heavier;  ///< the M′ of the denominator, or 0
    double weight;
    QuarkField field;
    QuarkField solution;
  };

  DiracOperator& dirac_;
  std::vector<Term> terms_;
  QuarkField source_;
};

}  // namespace mdp::internal::hmc
