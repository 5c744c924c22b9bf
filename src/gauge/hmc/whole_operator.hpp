#pragma once

#include <array>
#include <span>
#include <vector>

#include "gauge/hmc/dirac_operator.hpp"

namespace mdp::internal::hmc {

/// A quark field on the even sites and on the odd ones.
using WholeField = std::array<QuarkField, 2>;

/// M = 2m + D on the whole lattice, at a real μ. D is then not anti-Hermitian, so conjugate gradients need
/// M†M.
class WholeOperator {
 public:
  /// It has the present hops of `dirac`.
  WholeOperator(DiracOperator& dirac, double twice_mass, double mu);

  [[nodiscard]] WholeField field() const { return {dirac_.field(), dirac_.field()}; }
  /// Those of the hops from odd sites to even ones in M, or with −1 in M†.
  [[nodiscard]] const HopFactors& factors(int sense) const { return factors_[sense > 0 ? 0 : 1]; }

  void apply(const WholeField& in, WholeField& out) const { apply(1, in, out); }
  void apply_adjoint(const WholeField& in, WholeField& out) const { apply(-1, in, out); }
  /// That derivative of M by μ, from the first on.
  void apply_derivative(int order, const WholeField& in, WholeField& out) const;

  /// y = a x + b y. Returns |y|².
  double combine(double a, const WholeField& x, double b, WholeField& y) const {
    return dirac_.combine(a, x[0], b, y[0]) + dirac_.combine(a, x[1], b, y[1]);
  }
  /// Re x† y
  [[nodiscard]] double overlap(const WholeField& x, const WholeField& y) const {
    return dirac_.overlap(x[0], y[0]) + dirac_.overlap(x[1], y[1]);
  }

  /// (M†M + shift)⁻¹ source for each of the rising shifts, in one Krylov space, to that relative residual. It
  /// starts from 0, and so is a function of the links alone.
  void solve_shifted(const WholeField& source, std::span<const double> shifts, double tolerance,
                     std::vector<WholeField>& solutions) const;
  /// M⁻¹ source
  [[nodiscard]] WholeField solve(const WholeField& source) const;

 private:
  void apply(int sense, const WholeField& in, WholeField& out) const;

  DiracOperator& dirac_;
  double twice_mass_;
  double mu_;
  std::array<HopFactors, 2> factors_;
};

}  // namespace mdp::internal::hmc
