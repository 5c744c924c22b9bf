#pragma once

#include <span>
#include <vector>

#include "models/qcd/system.hpp"

namespace mdp::internal::qcd {

/// A closed path that visits no site twice.
struct Path {
  void go_around(const Torus& torus, const Plaquette& plaquette);
  /// Around the torus.
  void go_straight(const Torus& torus, Site start, int axis);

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
  };

  Outcome sum(System& system, const Path& path, const QuarkWeights& weights, const Given& given = {});
  /// For two that were summed with the same weights.
  [[nodiscard]] double over(const RingSum& other) const;
  [[nodiscard]] double log_over(const RingSum& other) const;

  /// The states of the path's links, each with its share of the sum. The caller has not trimmed the tensors.
  void draw(const Path& path, Stream& stream, std::vector<LinkUpdate>& links) const;

 private:
  struct Step {
    std::size_t first_entry;
    std::size_t first_sum;
    const SiteMatrix* matrix;
  };
  struct Entry {
    std::uint16_t in;
    std::uint16_t out;
    double weight;
  };

  void multiply();

  std::vector<Step> steps_;
  std::vector<Entry> entries_;  // of all the matrices, with their outgoing links' weights
  /// For each step, a table by the state of its outgoing link and of the closing one: the weight so far.
  std::vector<double> sums_;
  std::size_t closing_states_ = 0;
  double total_ = 0;
  int exponent_ = 0;  // of a power of two that total_ lacks
};

/// Gives the path's links the `states`, after `change_flux` has changed the flux along it, as
/// System::change_patch does.
template <class ChangeFlux>
bool rewrite_ring(System& system, const Path& path, const std::vector<LinkUpdate>& states, Stream& stream,
                  const ChangeFlux& change_flux) {
  system.patch.clear();
  for (std::size_t i = 0; i < path.sites.size(); ++i) system.patch.add(path.sites[i], path.steps[i]);
  return system.change_patch(stream, [&] {
    change_flux();
    system.flux.set_links(states);
  });
}

/// Whether the links already have these states.
bool holds(const ColourFlux& flux, const std::vector<LinkUpdate>& states);

}  // namespace mdp::internal::qcd
