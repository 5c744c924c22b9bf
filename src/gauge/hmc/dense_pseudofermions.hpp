#pragma once

#include "gauge/hmc/partial_fractions.hpp"
#include "gauge/hmc/quark_action.hpp"
#include "gauge/hmc/whole_operator.hpp"

namespace mdp::internal::hmc {

/// One species of quarks at a real μ. Two flavours have det M†M. The determinant of SU(2) is positive, and
/// so is the root of that. Their actions are φ† (M†M)^−p φ, with p = 1 or 1/2, where the root is a sum of
/// fractions.
class DensePseudofermions final : public QuarkAction {
 public:
  /// Of a WholeField, that it and its solver need at most.
  static constexpr std::size_t kMostFields = 150;

  DensePseudofermions(DiracOperator& dirac, const Action& action, const Species& species);

  void draw(BlockStream& stream) override;
  double solve() override;
  void solve_roughly() override;
  void kick(const DynamicsKernels& kernels, const Gauge& gauge, double time, PackedLinks& momenta) override;

 private:
  /// Σ weight (M†M + shift)⁻¹ source
  [[nodiscard]] WholeField apply(const PartialFractions& fractions, const WholeField& source) const;

  DiracOperator& dirac_;
  WholeOperator whole_;
  bool is_rooted_;
  PartialFractions of_action_;
  PartialFractions of_force_;  // an error here only lowers the acceptance
  PartialFractions of_draw_;
  WholeField field_;
  std::vector<WholeField> solutions_;
};

}  // namespace mdp::internal::hmc
