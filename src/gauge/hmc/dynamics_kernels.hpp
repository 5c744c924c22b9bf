#pragma once

#include "gauge/hmc/dirac_kernels.hpp"
#include "gauge/matrix_field.hpp"

// The steps of molecular dynamics, in vector instructions chosen at run time. They move the hops H of the
// Dirac operator, which are multiples of the links. A momentum X is in the group's algebra, has the energy tr
// X†X, and acts at the odd end as dH/dt = XH. If the action changes by Re tr(δH W), then dX/dt is half the
// projection of HW on the algebra.
namespace mdp::internal::hmc {

struct Gauge {
  const Torus& torus;
  const OddSites& odd;
  bool special;
  Rows<double> factors;  ///< of the hops: each link's sign and anisotropy
  Shuffles<double> diagonals;
  Complex phase = 1;  ///< of the hops forward in time, from an imaginary μ
};

/// One number for the plaquettes within space, and one for those along time.
struct ByPlane {
  double spatial = 0;
  double temporal = 0;
};

struct DynamicsKernels {
  std::size_t lanes;
  void (*pack)(const Gauge& gauge, const MatrixField& links, PackedLinks& hops);
  /// It also removes the rounding that has led the links off the group.
  void (*unpack)(const Gauge& gauge, const PackedLinks& hops, MatrixField& links);
  void (*draw_momenta)(const Gauge& gauge, BlockStream& stream, PackedLinks& momenta);
  /// For a unit of time under the action Σ coupling Re tr H_p, where H_p is the product of a plaquette's
  /// hops.
  void (*kick_by_plaquettes)(const Gauge& gauge, const PackedLinks& hops, ByPlane coupling,
                             PackedLinks& momenta);
  /// For that time under the action φ†(shift + D†D)⁻¹φ, given the `solution` of that system.
  void (*kick_by_quarks)(const Gauge& gauge, const Hopping<double>& hopping, const QuarkField& solution,
                         double time, PackedLinks& momenta);
  /// For that time under an action that changes by −2 Re ψ† δD χ, where D has those factors.
  void (*kick_by_pair)(const Gauge& gauge, const Hopping<double>& hopping, const HopFactors& factors,
                       const QuarkField& psi, const QuarkField& chi, double time, PackedLinks& momenta);
  void (*drift)(const Gauge& gauge, const PackedLinks& momenta, double time, PackedLinks& hops);
  /// Σ Re tr U_p
  ByPlane (*plaquettes)(const Gauge& gauge, const MatrixField& links);
};

/// In the best instruction set of this processor.
DynamicsKernels dynamics_kernels_for(int colours);

}  // namespace mdp::internal::hmc
