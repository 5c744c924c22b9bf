#pragma once

#include <optional>
#include <vector>

#include "models/continuous_time/flavours/flavour_lines.hpp"
#include "quarks/carriers/fugacity.hpp"
#include "quarks/carriers/site_marks.hpp"

namespace mdp::internal::continuous_time {

/// The carriers of two flavours: clusters of negative sites, each of which counts as one link.
///
/// A patch is a connected set of twisted sites. They come in pairs that trade charged pions, so the negative
/// sites of a small patch make one carrier, which spares the series many pairs whose sign is +1. In a
/// condensate the patches percolate, so in a large one only negative neighbours belong together.
class TwistedClusters final : public Carriers {
 public:
  explicit TwistedClusters(const FlavourLines& lines) : lines_(lines), marks_(lines.space()) {}

  /// It counts all that a twist or a change of the baryon number at those sites could alter.
  int negative_through(std::span<const Site> sites, int largest) override;
  void for_each(const Visit& visit) override;

 private:
  /// Marks the patch of a twisted site, and returns whether it is small. If so, members_ lists it.
  bool find_patch(Site start);
  /// What negative_through() counts, in one search; nothing if it meets a large patch.
  std::optional<int> negative_in_small_patches(std::span<const Site> sites, int largest);
  /// That of a negative site, unless it has been taken since the marks were cleared.
  std::optional<Carrier> take_carrier(Site start);

  const FlavourLines& lines_;
  SiteMarks marks_;
  std::vector<Site> members_;
  std::vector<Site> starts_;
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
