#pragma once

#include "gauge/hmc/shuffles.hpp"
#include "gauge/kernels/block_stream.hpp"

// The staggered operator and the steps of conjugate gradients, in vector instructions chosen at run time.
namespace mdp::internal::hmc {

/// D, the part of the operator that leads from even sites to odd ones.
template <class Real>
struct Hopping {
  const OddSites& odd;
  Shuffles<Real> neighbours;
  Rows<Real> hops;  ///< each link from its odd end, times its sign and anisotropy
};

/// The fields of conjugate gradients.
template <class Real>
struct Krylov {
  Rows<Real> solution;
  Rows<Real> residual;
  Rows<Real> direction;
  Rows<Real> image;  ///< of the direction
};

template <class Real>
struct DiracKernels {
  std::size_t lanes;
  /// out += D†D in. Returns |D in|². Going through the sites `backwards` every other time finds the last
  /// links still in the cache.
  double (*hop_twice)(const Hopping<Real>& hopping, const Rows<Real>& in, bool backwards, Rows<Real>& out);
  /// y = a x + b y. Returns |y|².
  double (*combine)(double a, const Rows<Real>& x, double b, Rows<Real>& y);
  /// Adds `step` times the direction to the solution. The next direction is the residual plus `memory` times
  /// this one, and its image begins as `shift` times that. Returns its square.
  double (*turn)(double step, double memory, double shift, Krylov<Real>& fields);
};

/// For the hops from an odd site in each direction.
using HopFactors = std::array<double, kMaxDirections>;
inline constexpr HopFactors kPlainHops = {1, 1, 1, 1, 1, 1, 1, 1};

/// What is needed in double precision only.
struct QuarkKernels {
  /// out += D in, or D† in, with those factors.
  void (*add_plain)(const Hopping<double>& hopping, const HopFactors& factors, const QuarkField& in,
                    QuarkField& out);
  void (*add_adjoint)(const Hopping<double>& hopping, const HopFactors& factors, const QuarkField& in,
                      QuarkField& out);
  /// Re x† y
  double (*overlap)(const QuarkField& x, const QuarkField& y);
  /// With the weight exp(−|η|²).
  void (*draw_noise)(const OddSites& odd, BlockStream& stream, QuarkField& noise);
};

struct StaggeredKernels : QuarkKernels {
  DiracKernels<double> in_double;
  DiracKernels<float> in_single;
};

/// In the best instruction set of this processor.
StaggeredKernels staggered_kernels_for(int colours);

}  // namespace mdp::internal::hmc
