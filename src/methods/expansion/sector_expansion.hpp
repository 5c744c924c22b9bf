#pragma once

#include <string>
#include <vector>

#include "estimates/totals.hpp"
#include "series/bins.hpp"

namespace mdp::internal {

/// The expansion of a multicanonical run, for each baryon number by itself.
///
/// With λ = 1 + t and n small negative carriers, Z(λ)/Z(1) = ⟨(1 + t)ⁿ⟩ and ⟨O⟩ = ⟨O (1 + t)ⁿ⟩/⟨(1 + t)ⁿ⟩.
/// The blocks of a Filing hold the powers of t in these. This class sums the logarithm of the first, and the
/// second, at t = −2, and so turns the blocks into the one table that CanonicalSums reads. Each baryon number
/// gets the order at which its noise and its truncation together are least, or else its direct average.
/// One with giant carriers always gets that.
class SectorExpansion {
 public:
  using Numbers = std::vector<double>;

  /// What to make of the blocks.
  struct View {
    enum Kind {
      kBest,
      kDivisors,        ///< the sums that the best ones divide by, which have to be resolved
      kSignsTruncated,  ///< the best, with every ln(sign) off by its truncation error
      kMeansTruncated,  ///< likewise for every observable
      kUpToOrder
    };
    Kind kind = kBest;
    std::size_t order = 0;
  };

  /// `tables` are those of SectorSeries::table for the `declared` observables, and `sums` their totals.
  SectorExpansion(const Declarations& declared, const std::vector<Bins>& tables, const Numbers& sums,
                  std::size_t sectors);

  [[nodiscard]] Numbers table_of(const Numbers& sums, View view) const;

  /// Whether the terms of that baryon number fall fast enough, or it needs none.
  [[nodiscard]] bool is_trusted(std::size_t sector) const;
  [[nodiscard]] bool has_giants(std::size_t sector) const { return choices_[sector].has_giants; }
  /// By which they were taken to fall; 0 for a direct average.
  [[nodiscard]] double ratio(std::size_t sector) const {
    return choices_[sector].order > 0 ? choices_[sector].ratio : 0;
  }

 private:
  struct Choice {
    std::size_t order = 0;  ///< 0 for the direct average
    double ratio = 0;
    bool has_giants = false;
  };

  /// The terms at t = −2 of one column of a sector.
  [[nodiscard]] Numbers terms_of(const Numbers& sums, std::size_t sector, std::size_t column) const;
  /// Those of ln(sign), with 0 in place of the first.
  [[nodiscard]] Numbers log_terms(const Numbers& sums, std::size_t sector) const;
  [[nodiscard]] double ratio_near(const Numbers& sums, std::size_t sector) const;
  [[nodiscard]] static Choice choose(double carriers, double error, double ratio);
  void expand(const Numbers& sums, std::size_t sector, View view, Numbers& table) const;

  std::size_t sectors_;
  std::size_t width_;
  std::size_t sign_ = 0;             // the column of its numerator
  std::vector<std::size_t> signed_;  // those of the sign-weighted observables; their denominators follow
  std::vector<Choice> choices_;
};

}  // namespace mdp::internal
