#pragma once

#include "gauge/hmc/odd_sites.hpp"
#include "gauge/kernels/block_stream.hpp"
#include "gauge/matrix_field.hpp"

// The steps of molecular dynamics, in vector instructions chosen at run time. A link's momentum X is in the
// group's algebra, has the energy tr X†X, and moves it as dU/dt = XU. If the action changes by Re tr(δU W),
// then dX/dt is half the projection of UW on the algebra.
namespace mdp::internal::hmc {

struct Gauge {
  const Torus& torus;
  const OddSites& odd;
  bool special;
};

/// One number for the plaquettes within space, and one for those along time.
struct ByPlane {
  double spatial = 0;
  double temporal = 0;
};

struct DynamicsKernels {
  void (*draw_momenta)(const Gauge& gauge, BlockStream& stream, PackedLinks& momenta);
  /// For a unit of time under the action −Σ coupling Re tr U_p.
  void (*kick_by_plaquettes)(const Gauge& gauge, const MatrixField& links, ByPlane coupling,
                             PackedLinks& momenta);
  /// For that time under the action φ†(shift + D†D)⁻¹φ, given the `solution` of that system.
  void (*kick_by_quarks)(const Gauge& gauge, const PackedLinks& hops, const QuarkField& solution, double time,
                         PackedLinks& momenta);
  void (*drift)(const Gauge& gauge, const PackedLinks& momenta, double time, MatrixField& links);
  /// Removes the rounding that has led the links off the group.
  void (*unitarise)(const Gauge& gauge, MatrixField& links);
  /// Σ Re tr U_p
  ByPlane (*plaquettes)(const Gauge& gauge, const MatrixField& links);
  double (*kinetic_energy)(const Gauge& gauge, const PackedLinks& momenta);
};

/// In the best instruction set of this processor.
DynamicsKernels dynamics_kernels_for(int colours);

}  // namespace mdp::internal::hmc
