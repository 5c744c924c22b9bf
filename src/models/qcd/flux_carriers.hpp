#pragma once

#include <optional>

#include "models/qcd/system.hpp"
#include "quarks/carriers/carriers.hpp"
#include "quarks/carriers/site_marks.hpp"

namespace mdp::internal::qcd {

/// The carriers of colour flux. Networks of frozen links would percolate too early, so they are cut wherever
/// two of their parts merely touch.
///
/// At each site, the links that the corners of excited plaquettes join form a group, and all groups with a
/// net current of quarks are one. A carrier is a set of links that those groups connect. It is a state by
/// itself, and has the sign that it would have alone.
class FluxCarriers final : public Carriers {
 public:
  explicit FluxCarriers(System& system) : system_(system), patch_(system.torus), done_(system.torus) {}

  int negative_through(std::span<const Site> sites, int largest) override;
  void for_each(const Visit& visit) override;

 private:
  /// All that are in one group with any of `links`, which has a bit for each direction.
  [[nodiscard]] unsigned groups_of(Site site, unsigned links) const;

  /// Calls take() while the patch holds each carrier through `site` that is small and has not been done.
  template <class Take>
  void trace_all(Site site, int largest, const Take& take);
  /// Returns whether the patch holds the whole carrier.
  bool trace(Site start, Direction direction, int largest);
  int sign_of_patch();

  System& system_;
  Patch patch_;
  SiteMarks done_;  // the links of carriers that have been traced, or given up as too large
};

}  // namespace mdp::internal::qcd
