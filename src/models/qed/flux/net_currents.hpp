#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/staggered_phases.hpp"
#include "quarks/carriers/carriers.hpp"
#include "quarks/carriers/site_marks.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The carriers of two flavours: connected sets of links with a net current.
///
/// Their loops would not do. A charged pion is a loop of one flavour that runs against one of the other, so
/// both are often long and negative while the weight is positive. Here such a pair counts as a dimer does,
/// and the pair worm changes no carrier's sign, even while it is open.
///
/// A carrier's arrows permute the flavours' slots at its sites, once the slots that are left at each site are
/// joined to each other. Its sign is the parity of that permutation, times the phases of its arrows, times
/// ±ε(x) wherever a pion changes the flavour.
class NetCurrents final : public Carriers {
 public:
  NetCurrents(const Covering& first, const Covering& second, const StaggeredPhases& phases)
      : flavours_{&first, &second}, torus_(first.torus()), phases_(phases), marks_(torus_) {}

  int negative_through(std::span<const Site> sites, int largest) override;
  void for_each(const Visit& visit) override;

 private:
  /// That leaves the site in that direction; 0 for an arrow that has none.
  [[nodiscard]] int current(Site site, Direction direction) const;
  /// Nothing if the site has none, or if it has been done or is too large.
  std::optional<Carrier> trace(Site start, int largest);
  /// Of the sites that have been traced.
  int sign();

  std::array<const Covering*, 2> flavours_;
  const Torus& torus_;
  const StaggeredPhases& phases_;
  SiteMarks marks_;
  std::vector<Site> sites_;
};

}  // namespace mdp::internal::qed
