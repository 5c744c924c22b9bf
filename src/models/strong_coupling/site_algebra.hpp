#pragma once

#include <optional>
#include <vector>

#include "mdp/parameters.hpp"
#include "models/strong_coupling/frontier.hpp"
#include "models/strong_coupling/probes.hpp"
#include "quarks/exact/small_lattice.hpp"

namespace mdp::internal::strong_coupling {

/// The Grassmann algebra that the strong-coupling link integrals leave on a site.
///
/// State j ≤ N is (ψ̄ψ)^j, in a normalisation in which integrating it gives just (2m)^(N−j). SU(N) has two
/// more states, a lone B̄ and a lone B; together they fill the site. For odd N these two anticommute, and the
/// loops' signs follow from that alone.
class SiteAlgebra {
 public:
  /// Without `signs`, every term counts with its absolute value.
  SiteAlgebra(const Parameters& point, bool signs, Probe probe);

  static int states(const Group& group) { return group.colours + (group.special ? 3 : 1); }
  [[nodiscard]] int first_odd_state() const { return anticommute_ ? colours_ + 1 : states_; }

  /// Every quark field is rescaled to keep the sums in range. This is the logarithm of what that takes from a
  /// site.
  [[nodiscard]] double log_scale() const { return colours_ * log_unit_; }

  /// The product of the factors of all links between two sites, the first of which stands first.
  [[nodiscard]] std::vector<Transition> join(const exact::SmallLattice& lattice, int first, int second) const;

  /// The integral over a site in the given state, if it is not zero.
  [[nodiscard]] std::optional<exact::Jet> integrate(int site, int state) const;

 private:
  [[nodiscard]] std::vector<Transition> extend(const Transition& so_far,
                                               const exact::SmallLattice::Link& link, int first) const;

  int colours_;
  int states_;
  bool anticommute_;
  double two_m_;
  double log_gamma_;
  double mu_;
  double log_unit_;
  Probe probe_;
};

}  // namespace mdp::internal::strong_coupling
