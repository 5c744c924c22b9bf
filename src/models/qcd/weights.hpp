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
      const double dimers = std::exp(log_link_weight(colours, along, 1));
      for (int against = 0; against <= colours; ++against) {
        const double temporal = std::pow(gamma, along + against) * std::exp(mu * (along - against));
        for (const int is_frozen : {0, 1}) {
          links_[is_frozen][0][along][against] = is_frozen != 0 ? 1 : dimers;
          links_[is_frozen][1][along][against] = (is_frozen != 0 ? 1 : dimers) * temporal;
        }
      }
    }
  }

  /// C!/n! (2m)ⁿ, where n monomers fill what the plain dimers leave of the capacity C.
  [[nodiscard]] double site(int capacity, int dimers) const {
    return dimers > capacity ? 0 : sites_[capacity][capacity - dimers];
  }

  [[nodiscard]] double link(LinkState state, bool is_frozen, bool is_temporal) const {
    return links_[is_frozen ? 1 : 0][is_temporal ? 1 : 0][state.along][state.against];
  }

 private:
  using Table = std::array<std::array<double, kMaxFluxColours + 1>, kMaxFluxColours + 1>;

  Table sites_{};
  std::array<std::array<Table, 2>, 2> links_{};
};

}  // namespace mdp::internal::qcd
