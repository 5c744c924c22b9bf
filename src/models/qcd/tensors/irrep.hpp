#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal::qcd {

inline constexpr int kMaxFluxColours = 4;

/// The eigenvalues of the N diagonal generators; zeros follow.
using Weight = std::array<int, kMaxFluxColours>;

/// An irreducible representation of U(N) or SU(N), as its highest weight λ₁ ≥ … ≥ λ_N in one word. For SU(N)
/// λ_N is 0. The default is the trivial one.
class Irrep {
 public:
  /// Of λ_i − λ_(i+1). Irreps up to one beyond it can be named.
  static constexpr int kLargestStep = 30;

  Irrep() = default;
  Irrep(Group group, const Weight& highest);
  static Irrep fundamental(Group group) { return {group, {1}}; }
  static Irrep antifundamental(Group group);

  [[nodiscard]] Weight highest_weight(int colours) const;
  /// Weyl's formula; more than any limit if a step is beyond the largest.
  [[nodiscard]] double dimension(int colours) const;
  /// With a box more (+1) or less (−1) in that row of λ, if that is an irrep.
  [[nodiscard]] std::optional<Irrep> with_box(Group group, int row, int box) const;
  /// Those in the product with the fundamental (+1), which adds a box to λ, or with its conjugate (−1).
  [[nodiscard]] std::vector<Irrep> neighbours(Group group, int box) const;

  [[nodiscard]] bool is_trivial() const { return code_ == 0; }
  [[nodiscard]] std::uint32_t code() const { return code_; }
  friend bool operator==(Irrep, Irrep) = default;

 private:
  std::uint32_t code_ = 0;
};

double dimension_of(const Weight& highest, int colours);

}  // namespace mdp::internal::qcd
