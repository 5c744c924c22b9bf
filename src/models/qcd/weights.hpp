#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "models/qcd/tensors/irrep.hpp"
#include "models/qcd/tensors/star.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::qcd {

/// The factors of a configuration's weight besides the sites' amplitudes and the plaquettes' coefficients.
class QuarkWeights {
 public:
  QuarkWeights(int colours, double mass, double gamma, double mu) {
    // A factor that every site has keeps heavy monomers in range.
    const double unit = std::max(2 * mass, 1.0);
    for (int capacity = 0; capacity <= colours; ++capacity) {
      for (int monomers = 0; monomers <= capacity; ++monomers) {
        sites_[capacity][monomers] = std::exp(log_factorial(capacity) - log_factorial(monomers)) *
                                     std::pow(2 * mass / unit, monomers) * std::pow(unit, monomers - colours);
      }
    }
    for (int along = 0; along <= colours; ++along) {
      dimers_[along] = std::exp(log_link_weight(colours, along, 1));
      for (int against = 0; against <= colours; ++against)
        temporal_[along][against] = std::pow(gamma, along + against) * std::exp(mu * (along - against));
    }
  }

  /// C!/n! (2m)ⁿ, where n monomers fill what the plain dimers leave of the capacity C.
  [[nodiscard]] double site(int capacity, int dimers) const {
    return dimers > capacity ? 0 : sites_[capacity][capacity - dimers];
  }

  [[nodiscard]] double link(LinkState state, bool has_flux, bool is_temporal) const {
    return (state.is_frozen(has_flux) ? 1 : dimers_[state.along]) *
           (is_temporal ? temporal_[state.along][state.against] : 1);
  }

 private:
  using Row = std::array<double, kMaxFluxColours + 1>;

  std::array<Row, kMaxFluxColours + 1> sites_{};
  std::array<Row, kMaxFluxColours + 1> temporal_{};
  Row dimers_{};
};

}  // namespace mdp::internal::qcd
