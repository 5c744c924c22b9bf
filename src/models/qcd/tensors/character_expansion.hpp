#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "models/qcd/tensors/irrep.hpp"

namespace mdp::internal::qcd {

/// The coefficients in exp((β/N) Re tr U) = Σ_r a_r χ_r(U), computed as they are asked for.
class CharacterExpansion {
 public:
  /// Its determinants cancel to about β^(−N(N−1)/2), which up to here leaves a long double enough digits.
  static constexpr double kLargestBeta = 1000;

  struct Neighbour {
    Irrep irrep;
    double weight;  ///< a_r/a_0
    double dimension;
    double share;  ///< their ratio, which is about what it weighs in a configuration
  };

  struct Term {
    double weight = 0;  ///< a_r/a_0
    double dimension = 1;
    // a_r′/a_r is the sum of these, where the weight is not 0. The second is its term a_0/a_r.
    double plaquette = 0;
    double plaquette_from_trivial = 0;
    std::array<std::vector<Neighbour>, 2> by_box;  ///< with a box more, and with one less
    double neighbours_per_dimension = 0;           ///< the shares of both lists
  };

  CharacterExpansion(Group group, double beta);
  CharacterExpansion(const CharacterExpansion&) = delete;
  CharacterExpansion& operator=(const CharacterExpansion&) = delete;
  ~CharacterExpansion() = default;

  /// ln a_0
  [[nodiscard]] double log_trivial() const { return static_cast<double>(std::log(trivial_)); }

  /// The reference stays valid.
  const Term& operator[](Irrep irrep) {
    Recent& recent = recent_[irrep.code() % recent_.size()];
    if (recent.term == nullptr || recent.irrep != irrep) recent = {irrep, &find(irrep)};
    return *recent.term;
  }

 private:
  struct Recent {
    Irrep irrep;
    const Term* term = nullptr;
  };

  const Term& find(Irrep irrep);
  [[nodiscard]] long double coefficient(Irrep irrep);
  [[nodiscard]] long double bessel(int order);

  Group group_;
  long double argument_;
  std::vector<long double> bessels_;
  long double trivial_;
  std::unordered_map<std::uint32_t, Term> terms_;
  std::array<Recent, 61> recent_;  // a prime, so that all bits of a code count
};

}  // namespace mdp::internal::qcd
