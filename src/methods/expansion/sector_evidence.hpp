#pragma once

#include "estimates/assessment.hpp"
#include "methods/sector_tables.hpp"

namespace mdp::internal {

/// What a SectorExpansion adds to the points of a multicanonical run: each order's value, the signs and the
/// warnings.
class SectorEvidence {
 public:
  /// `function` gives the observables of all points, one point after another.
  SectorEvidence(const SectorTables& tables, const SectorTables::Function& function);

  /// In place of mdp::internal::assess, for the `estimates` of the point with that number.
  void assess(std::vector<RawEstimate> estimates, std::size_t number, PointResult& result) const;

 private:
  /// In Z_abs, of what value(baryon number) gives.
  template <class Value>
  [[nodiscard]] double mean_at(double mu, const Value& value) const;
  [[nodiscard]] Continuation continuation_of(std::size_t place, double ratio) const;

  const SectorTables& tables_;
  std::vector<RatioEstimate> divisors_;
  std::vector<std::vector<RatioEstimate>> by_order_;
  std::vector<SectorTables::Numbers> truncations_;
};

}  // namespace mdp::internal
