#pragma once

#include <cstdint>
#include <memory>

#include "gauge/hmc/action.hpp"
#include "gauge/hmc/conjugate_gradients.hpp"

namespace mdp::internal::hmc {

/// A(M) = M² + D†D on the even sites, whose determinant is that of the whole staggered operator M + D.
///
/// It iterates in single precision unless the mass is too small or too large for that, and corrects the
/// result in double precision where it has to be exact.
class DiracOperator {
 public:
  DiracOperator(const Torus& torus, const Action& action);

  /// Calls change(hops), with the matrices of Hopping.
  template <class Change>
  void change_hops(const Change& change) {
    change(in_double_.hopping.hops);
    is_rounded_ = false;
  }

  /// Finds A⁻¹ source by conjugate gradients, and returns source† A⁻¹ source to 10⁻¹⁴ |source|² or better.
  /// Throws std::runtime_error if it cannot.
  double solve(double twice_mass, const QuarkField& source, QuarkField& solution);
  /// As well as a force needs. It starts from 0, so that it is a function of the links alone: its error then
  /// lowers the acceptance, but keeps trajectories reversible.
  void solve_roughly(double twice_mass, const QuarkField& source, QuarkField& solution);

  /// With the weight exp(−|η|²).
  void draw_noise(BlockStream& stream, QuarkField& noise) const { kernels_.draw_noise(*odd_, stream, noise); }
  /// odd += D even
  void add_plain(const QuarkField& even, QuarkField& odd, const HopFactors& factors = kPlainHops) const {
    kernels_.add_plain(hopping(), factors, even, odd);
  }
  /// even += D† odd
  void add_adjoint(const QuarkField& odd, QuarkField& even, const HopFactors& factors = kPlainHops) const {
    kernels_.add_adjoint(hopping(), factors, odd, even);
  }
  /// y = a x + b y. Returns |y|².
  double combine(double a, const QuarkField& x, double b, QuarkField& y) const {
    return kernels_.in_double.combine(a, x, b, y);
  }
  /// Re x† y
  [[nodiscard]] double overlap(const QuarkField& x, const QuarkField& y) const {
    return kernels_.overlap(x, y);
  }

  [[nodiscard]] const OddSites& odd() const { return *odd_; }
  [[nodiscard]] const Hopping<double>& hopping() const { return in_double_.hopping; }
  [[nodiscard]] QuarkField field() const { return QuarkField(odd_->quark_numbers(colours_)); }
  /// For a solver that only uses its hops.
  void count_iterations(std::uint64_t iterations) { iterations_ += iterations; }
  /// Of all solves so far.
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }

 private:
  /// Adds the solution for a residual of that squared `norm`, until it is below `goal` or as far as the
  /// precision goes.
  void improve(double twice_mass, const QuarkField& residual, double norm, double goal, QuarkField& solution);

  std::shared_ptr<const OddSites> odd_;
  int colours_;
  double largest_eigenvalue_;  // that D can have
  StaggeredKernels kernels_;
  ConjugateGradients<double> in_double_;
  ConjugateGradients<float> in_single_;
  bool is_rounded_ = false;  // whether that has the present hops
  QuarkField residual_;
  std::uint64_t iterations_ = 0;
};

}  // namespace mdp::internal::hmc
