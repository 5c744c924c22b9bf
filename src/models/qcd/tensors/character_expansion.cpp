#include "models/qcd/tensors/character_expansion.hpp"

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>

namespace mdp::internal::qcd {

CharacterExpansion::CharacterExpansion(Group group, double beta)
    : group_(group), argument_(beta / group.colours), trivial_(coefficient({})) {}

long double CharacterExpansion::bessel(int order) {
  while (static_cast<int>(bessels_.size()) <= std::abs(order))
    bessels_.push_back(boost::math::cyl_bessel_i(static_cast<int>(bessels_.size()), argument_));
  return bessels_[std::abs(order)];
}

/// Σ_q det I_(λ_j − j + i + q)(β/N), where q is 0 for U(N).
long double CharacterExpansion::coefficient(Irrep irrep) {
  const int n = group_.colours;
  const Weight highest = irrep.highest_weight(n);
  // Beyond this from the best q, which lies between −λ₁ and 0, the terms are below the rounding.
  const int reach = group_.special ? 12 + static_cast<int>(8 * std::sqrt(static_cast<double>(argument_))) : 0;
  long double sum = 0;
  for (int q = group_.special ? -highest[0] - reach : 0; q <= reach; ++q) {
    std::array<int, kMaxFluxColours> rows = {0, 1, 2, 3};
    do {
      long double product = 1;
      for (int j = 0; j < n; ++j) {
        product *= bessel(highest[j] - j + rows[j] + q);
        for (int i = 0; i < j; ++i) product *= rows[i] > rows[j] ? -1 : 1;
      }
      sum += product;
    } while (std::next_permutation(rows.begin(), rows.begin() + n));
  }
  return std::max(sum, 0.0L);
}

const CharacterExpansion::Term& CharacterExpansion::find(Irrep irrep) {
  const auto [entry, is_new] = terms_.try_emplace(irrep.code());
  Term& term = entry->second;
  if (!is_new) return term;
  const long double own = coefficient(irrep);
  term.weight = static_cast<double>(own / trivial_);
  term.dimension = irrep.dimension(group_.colours);
  // Multiplying by (tr U + tr U†)/2N adds or removes a box, so a_r′ is a sum of positive terms.
  std::array<long double, 2> derivative{};
  for (const int box : {1, -1}) {
    for (const Irrep other : irrep.neighbours(group_, box)) {
      const long double weight = coefficient(other);
      derivative[other.is_trivial() ? 1 : 0] += weight / (2 * group_.colours);
      const auto relative = static_cast<double>(weight / trivial_);
      const double dimension = other.dimension(group_.colours);
      term.by_box[box > 0 ? 0 : 1].push_back({other, relative, dimension, relative / dimension});
      term.neighbours_per_dimension += relative / dimension;
    }
  }
  if (term.weight == 0) return term;
  term.plaquette = static_cast<double>(derivative[0] / own);
  term.plaquette_from_trivial = static_cast<double>(derivative[1] / own);
  return term;
}

}  // namespace mdp::internal::qcd
