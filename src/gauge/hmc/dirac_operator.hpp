#pragma once

#include <cstdint>
#include <memory>

#include "gauge/hmc/action.hpp"
#include "gauge/hmc/dirac_kernels.hpp"

namespace mdp::internal::hmc {

/// A(M) = M² + D†D on the even sites, whose determinant is that of the whole staggered operator M + D.
class DiracOperator {
 public:
  DiracOperator(const Torus& torus, const Action& action);

  void set_links(const MatrixField& links) { kernels_.pack(torus_, *odd_, factors_, links, hops_); }

  /// Finds A⁻¹ source by conjugate gradients, for source† A⁻¹ source to 10⁻¹⁴ |source|² or better. Throws
  /// std::runtime_error if it cannot.
  void solve(double twice_mass, const QuarkField& source, QuarkField& solution);
  /// As well as a force needs. It starts from 0, so that it is a function of the links alone: its error then
  /// lowers the acceptance, but keeps trajectories reversible.
  void solve_roughly(double twice_mass, const QuarkField& source, QuarkField& solution);

  /// With the weight exp(−|η|²).
  void draw_noise(BlockStream& stream, QuarkField& noise) const {
    kernels_.draw_noise(stream, 2 * components(), noise);
  }
  /// even += D† odd
  void add_adjoint(const QuarkField& odd, QuarkField& even) const {
    kernels_.add_adjoint(*odd_, hops_, odd, even);
  }

  [[nodiscard]] const OddSites& odd() const { return *odd_; }
  [[nodiscard]] const DiracKernels& kernels() const { return kernels_; }
  [[nodiscard]] const PackedLinks& hops() const { return hops_; }
  [[nodiscard]] QuarkField field() const { return odd_->quark_field(colours_); }
  /// The complex numbers in a field.
  [[nodiscard]] std::size_t components() const { return odd_->sites.size() * colours_; }
  /// Of all solves so far.
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }

 private:
  /// Improves `solution`, whose residual is in residual_, until the square of that is below `goal`.
  void iterate(double twice_mass, double goal, QuarkField& solution);
  /// Returns |source|².
  double start(const QuarkField& source, QuarkField& solution);

  const Torus& torus_;
  std::shared_ptr<const OddSites> odd_;
  int colours_;
  DiracKernels kernels_;
  Numbers factors_;
  PackedLinks hops_;
  QuarkField residual_;
  QuarkField direction_;
  QuarkField image_;
  std::uint64_t iterations_ = 0;
};

}  // namespace mdp::internal::hmc
