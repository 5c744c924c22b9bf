#pragma once

#include <array>
#include <vector>

#include "models/qcd/strip_solver/basis.hpp"
#include "models/qcd/strip_solver/fourier.hpp"

namespace mdp::internal::qcd::transfer {

/// A spin network Ψ, where link 0 is the identity and link 1 is diag(w).
struct State {
  struct Term {
    int component;  ///< in the sector's FockSpace
    int frequency;
    double value;
  };

  std::vector<Term> terms;  ///< of Δ(w) Ψ(w)
  double weight;            ///< as in its Network
  double slope;
};

/// The orthonormal states of each sector.
std::array<std::vector<State>, kSectors> build_states(const Basis& basis, const Frequencies& frequencies);

}  // namespace mdp::internal::qcd::transfer
