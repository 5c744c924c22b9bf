#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/invariant.hpp"
#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// A closed path that visits no site twice.
struct Path {
  void go_around(const Torus& torus, const Plaquette& plaquette);
  /// Around the torus.
  void go_straight(const Torus& torus, Site start, int axis);

  /// The direction from a site to the one before it.
  [[nodiscard]] Direction back_from(std::size_t i) const {
    return opposite(steps[(i == 0 ? steps.size() : i) - 1]);
  }
  /// Of a site, with the path's two links open.
  [[nodiscard]] Star star_at(const ColourFlux& flux, std::size_t i, unsigned undecided = 0) const {
    Star star = flux.star_around(sites[i], 1U << back_from(i) | 1U << steps[i] | undecided);
    star.in = static_cast<std::int8_t>(back_from(i));
    star.out = static_cast<std::int8_t>(steps[i]);
    return star;
  }

  std::vector<Site> sites;
  std::vector<Direction> steps;  ///< from each site to the next
};

/// The sum of the absolute weight over all states of a path's links, at the flux and the other links that the
/// system has. A site's amplitude joins two of those links, so the sum is the trace of a product of matrices.
class RingSum {
 public:
  enum class Outcome { kSummed, kZero, kTooLarge };

  /// What the sum takes as given besides.
  struct Given {
    /// States for the links that leave the path's sites in one direction, in place of those that they have.
    std::span<const LinkUpdate> rungs;
    Direction sideways;
    bool keeps_monomers;  ///< each where it is
    /// Unless it is empty, a factor for each net number of quarks along the closing link, from −N to N.
    std::span<const double> favours;
  };

  Outcome sum(System& system, const Path& path, const QuarkWeights& weights, const Given& given = {});
  /// With these stars in place of the path's own.
  Outcome sum(System& system, std::span<const Star> stars, const QuarkWeights& weights);
  /// For two that were summed with the same weights, and differ only in the flux along the path.
  [[nodiscard]] double over(const RingSum& other) const;
  [[nodiscard]] double log_over(const RingSum& other) const;

  /// The states of the path's links, each with its share of the sum. The caller has not trimmed the tensors.
  void draw(const Path& path, Stream& stream, std::vector<LinkUpdate>& links) const;

  /// Of the configuration in which the path's link i has state_of(i), up to a factor that is the same for two
  /// such sums. The caller has not trimmed the tensors.
  template <class StateOf>
  [[nodiscard]] int sign(const StaggeredPhases& phases, const Path& path, const StateOf& state_of) const {
    LinkState in = state_of(path.sites.size() - 1);
    int flips = in.along + in.against;
    for (std::size_t i = 0; i < path.sites.size(); ++i) {
      const LinkState out = state_of(i);
      const std::span<const SiteMatrix::Entry> entries = steps_[i].matrix.entries();
      const auto entry = std::find_if(entries.begin(), entries.end(), [&](const SiteMatrix::Entry& own) {
        return own.in_state == in && own.out_state == out;
      });
      require_invariant(entry != entries.end(), "every site has an amplitude");
      flips += entry->amplitude < 0 ? 1 : 0;
      const Direction step = path.steps[i];
      if (entry->is_out_frozen)
        flips += phases.step_sign(path.sites[i], step) < 0 ? out.leaving(step) : out.arriving(step);
      in = out;
    }
    return 1 - 2 * (flips % 2);
  }

 private:
  struct Step {
    std::size_t first_entry;
    std::size_t first_sum;
    SiteMatrix matrix;
  };
  struct Entry {
    std::uint16_t in;
    std::uint16_t out;
    LinkState out_state;
    double weight;
  };

  void clear();
  /// Takes only the states with that many monomers, unless it is negative.
  Outcome add_site(System& system, const Star& star, const QuarkWeights& weights, int monomers);
  Outcome multiply();

  std::vector<Step> steps_;
  std::vector<Entry> entries_;           // of all the matrices, with their outgoing links' weights
  std::vector<std::uint16_t> closings_;  // the states of the closing link that the first site has room for
  /// For each step, a table by the state of its outgoing link and of the closing one: the weight so far.
  std::vector<double> sums_;
  double total_ = 0;
  int exponent_ = 0;  // of a power of two that total_ lacks
};

/// What the sign is multiplied by if the path's links get the `states`. The sums are those before and after
/// any change of the flux.
int sign_change(const System& system, const Path& path, const std::vector<LinkUpdate>& states,
                const RingSum& before, const RingSum& after);

/// Gives the path's links the `states`, as System::rewrite does, and takes note of that sign.
template <class ChangeFlux>
bool rewrite_ring(System& system, const Path& path, const std::vector<LinkUpdate>& states,
                  const RingSum& before, const RingSum& after, Stream& stream,
                  const ChangeFlux& change_flux) {
  const int change = sign_change(system, path, states, before, after);
  if (!system.rewrite(states, path.sites, stream, change_flux)) return false;
  system.baryons.account_for(change, 0);
  return true;
}

/// Whether the links already have these states.
bool holds(const ColourFlux& flux, const std::vector<LinkUpdate>& states);

}  // namespace mdp::internal::qcd
