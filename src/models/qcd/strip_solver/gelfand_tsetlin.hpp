#pragma once

#include <vector>

#include "models/qcd/strip_solver/weights.hpp"

namespace mdp::internal::qcd::transfer {

/// A representation of U(N) in a real orthonormal basis of weight vectors.
struct Representation {
  struct Element {
    int from;
    int to;
    double value;
  };

  std::vector<Weight> weights;  ///< of the basis vectors
  /// The generators E(c + 1, c), which turn colour c into the next. Their transposes raise.
  std::vector<std::vector<Element>> lowering;

  [[nodiscard]] int dimension() const { return static_cast<int>(weights.size()); }
};

/// The irrep in the basis of Gelfand and Tsetlin, ordered so that lowering leads to later vectors.
Representation gelfand_tsetlin(const Weight& highest);

}  // namespace mdp::internal::qcd::transfer
