#pragma once

#include <vector>

#include "models/continuous_time/flavours/flavour_lines.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/carriers/site_marks.hpp"

namespace mdp::internal::continuous_time {

/// The carriers of two flavours: clusters of negative sites, each of which counts as one link.
///
/// Twisted sites come in pairs that trade charged pions, so negative ones are often neighbours, or have a
/// twisted neighbour in common. Joining those spares the series many pairs whose sign is +1. Joining all
/// twisted sites would not do, since they percolate in a condensate.
class TwistedClusters final : public Carriers {
 public:
  explicit TwistedClusters(const FlavourLines& lines) : lines_(lines), marks_(lines.space()) {}

  /// Those of the sites' partners count too, since a twist there would join them.
  int negative_through(std::span<const Site> sites, int largest) override;
  void for_each(const Visit& visit) override;

 private:
  /// The negative sites next to that one, or beyond a twisted neighbour.
  template <class Take>
  void for_each_partner(Site site, const Take& take) const;
  /// Of an unmarked negative site. It stops once the cluster is larger than `largest`.
  Carrier cluster_of(Site start, int largest);

  const FlavourLines& lines_;
  SiteMarks marks_;
  std::vector<Site> members_;
};

/// Calls change(), which changes the signs of those sites alone, and undo() if the fugacity refuses it.
template <class Change, class Undo>
bool try_signs(Fugacity* fugacity, std::span<const Site> sites, Stream& stream, const Change& change,
               const Undo& undo) {
  const int before = fugacity != nullptr ? fugacity->count_through(sites) : 0;
  change();
  if (fugacity == nullptr || fugacity->admits(fugacity->count_through(sites) - before, stream)) return true;
  undo();
  return false;
}

}  // namespace mdp::internal::continuous_time
