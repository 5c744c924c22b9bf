#pragma once

#include "gauge/hmc/odd_sites.hpp"
#include "gauge/kernels/block_stream.hpp"
#include "gauge/matrix_field.hpp"

// The staggered operator and the steps of conjugate gradients, in vector instructions chosen at run time.
// D is the part of the operator that leads from even sites to odd ones, and `hops` are its matrices.
namespace mdp::internal::hmc {

struct DiracKernels {
  /// `factors` has the sign and the anisotropy of each link, by OddSites::entry().
  void (*pack)(const Torus& torus, const OddSites& odd, const Numbers& factors, const MatrixField& links,
               PackedLinks& hops);
  /// out = (shift + D†D) in. Returns in† out.
  double (*apply)(const OddSites& odd, const PackedLinks& hops, double shift, const QuarkField& in,
                  QuarkField& out);
  /// out += D† in
  void (*add_adjoint)(const OddSites& odd, const PackedLinks& hops, const QuarkField& in, QuarkField& out);
  /// y = a x + b y. Returns |y|².
  double (*combine)(double a, const QuarkField& x, double b, QuarkField& y);
  /// Re x† y
  double (*overlap)(const Numbers& x, const Numbers& y);
  /// With the weight exp(−|η|²) in the first `count` numbers, and zeros after them.
  void (*draw_noise)(BlockStream& stream, std::size_t count, QuarkField& noise);
};

/// In the best instruction set of this processor.
DiracKernels dirac_kernels_for(int colours);

}  // namespace mdp::internal::hmc
