#pragma once

#include "gauge/hmc/dirac_operator.hpp"
#include "gauge/hmc/quark_action.hpp"

namespace mdp::internal::hmc {

/// Hamilton's equations for the links, with fixed pseudofermions.
///
/// The integrator is a symmetric product of kicks and drifts. Each keeps the measure, and the whole is undone
/// by reversing the momenta. So a Metropolis test on the change of energy gives detailed balance at any step.
class MolecularDynamics {
 public:
  MolecularDynamics(const Torus& torus, const Action& action);
  MolecularDynamics(const MolecularDynamics&) = delete;
  MolecularDynamics& operator=(const MolecularDynamics&) = delete;
  ~MolecularDynamics() = default;

  void draw_momenta(BlockStream& stream) { kernels_.draw_momenta(gauge_, stream, momenta_); }
  void draw_pseudofermions(const MatrixField& links, BlockStream& stream);

  /// Moves the links and the momenta, and returns the change of their energy.
  double integrate(MatrixField& links, double step, int steps);

  /// The action of the links and the pseudofermions, less a constant. It sets the links.
  double action(const MatrixField& links);
  [[nodiscard]] double kinetic_energy() const { return dirac_.overlap(momenta_, momenta_); }

  // The steps move a copy of the links, which is the Dirac operator's.
  void set_links(const MatrixField& links);
  void get_links(MatrixField& links) const { kernels_.unpack(gauge_, dirac_.hopping().hops, links); }
  /// With the pseudofermions' last solutions.
  void kick(double time);
  void drift(double time);
  /// One step down the gradient of the plaquettes. It overwrites the momenta.
  void smooth();

  /// Σ Re tr U_p
  [[nodiscard]] ByPlane plaquettes(const MatrixField& links) const {
    return kernels_.plaquettes(gauge_, links);
  }

  DiracOperator& dirac() { return dirac_; }

 private:
  /// For a unit of time under the action −Σ coupling Re tr U_p.
  void kick_by_plaquettes(ByPlane coupling);

  DiracOperator dirac_;
  std::vector<std::unique_ptr<QuarkAction>> quarks_;  // by species
  DynamicsKernels kernels_;
  Gauge gauge_;
  int colours_;
  double gamma_;
  ByPlane coupling_;  // β/N
  PackedLinks momenta_;
};

}  // namespace mdp::internal::hmc
