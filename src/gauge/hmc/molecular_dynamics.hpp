#pragma once

#include "gauge/hmc/pseudofermions.hpp"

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

  /// The action of the links and the pseudofermions, less a constant.
  double action(const MatrixField& links);
  /// At the links of the last action().
  void kick(const MatrixField& links, double time);
  void drift(MatrixField& links, double time) const { kernels_.drift(gauge_, momenta_, time, links); }
  [[nodiscard]] double kinetic_energy() const { return kernels_.kinetic_energy(gauge_, momenta_); }

  /// One step down the gradient of the plaquettes. It overwrites the momenta.
  void smooth(MatrixField& links);
  /// The mean of Re tr U_p/N.
  [[nodiscard]] double plaquette(const MatrixField& links) const;

  DiracOperator& dirac() { return dirac_; }

 private:
  DiracOperator dirac_;
  Pseudofermions quarks_;
  Gauge gauge_;
  DynamicsKernels kernels_;
  int colours_;
  ByPlane coupling_;  // β/N
  PackedLinks momenta_;
};

}  // namespace mdp::internal::hmc
