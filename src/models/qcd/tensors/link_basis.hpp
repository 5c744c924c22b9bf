#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/qcd/tensors/star.hpp"

namespace mdp::internal::qcd {

/// The link integral ∫dU Λ^k(U) ⊗ conj Λ^k̄(U) ⊗ (its flux) = Σ |ι⟩⟨ι|, for every k and k̄.
struct LinkBasis {
  /// Checkpoints record this. Another order of the couplings would need another number.
  static constexpr int kKind = 1;

  struct Entry {
    std::uint8_t along;  ///< the quarks' colours, as bit masks
    std::uint8_t against;
    std::array<std::uint8_t, kMaxDirections - 1> indices;  ///< in each factor of the flux
    double value;
  };

  LinkBasis(Group group, const LinkFlux& flux);

  /// The number of invariant vectors with those quarks.
  [[nodiscard]] int multiplicity(int along, int against) const;
  [[nodiscard]] const std::vector<Entry>& vector_of(LinkState state) const;
  [[nodiscard]] std::size_t bytes() const;

  std::vector<LinkState> states;
  std::vector<std::vector<Entry>> vectors;  ///< one for each state, without its zeros
};

}  // namespace mdp::internal::qcd
