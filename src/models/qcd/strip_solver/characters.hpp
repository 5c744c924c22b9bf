#pragma once

#include <map>
#include <vector>

#include "models/qcd/strip_solver/weights.hpp"

namespace mdp::internal::qcd::transfer {

/// The coefficients in exp((β/N) Re tr U) = Σ_r a_r χ_r(U).
class Characters {
 public:
  Characters(Group group, double beta);

  /// a_r/(d_r a_0), between 0 and 1: a plaquette's eigenvalue on a link in that irrep.
  double weight(const Weight& irrep);
  /// The same with ∂a_r/∂β in place of a_r.
  double slope(const Weight& irrep);
  /// ln a_0
  [[nodiscard]] double log_trivial() const { return log_trivial_; }

 private:
  /// a_r/I_0(β/N)^N
  long double coefficient(const Weight& irrep);
  [[nodiscard]] long double bessel_determinant(const Weight& irrep, int shift) const;

  Group group_;
  std::vector<long double> bessel_;  ///< I_n/I_0, as far as it matters
  std::map<Weight, long double> coefficients_;
  long double trivial_ = 1;
  double log_trivial_ = 0;
};

}  // namespace mdp::internal::qcd::transfer
