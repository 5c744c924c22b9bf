#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "chain/move.hpp"
#include "models/qcd/moves/ring.hpp"

namespace mdp::internal::qcd {

/// A heatbath over the states of all links on a straight line around the torus. It takes baryons and winding
/// mesons through flux, where the worms and the static lines stop. The set of states does not depend on which
/// one the line is in, which is detailed balance; multicanonical weights add a Metropolis test.
class LineMove final : public Move {
 public:
  explicit LineMove(System& system) : system_(system) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override { tally.add(update(stream)); }

  /// On a random line, which half of the time runs along time. Returns whether that has changed.
  /// With `massless` weights it leaves alone the lines that have monomers, and makes none.
  bool update(Stream& stream, const QuarkWeights* massless = nullptr) {
    const Torus& torus = system_.torus;
    const int axis = stream.below(2) == 0 ? torus.time_axis() : stream.below(torus.time_axis());
    const Site start = torus.random_site(stream());
    if (massless == nullptr) return update(start, axis, system_.weights, 1, stream);
    path_.go_straight(torus, start, axis);
    const auto has_monomers = [&](Site site) { return system_.flux.covering().monomers(site) > 0; };
    return std::none_of(path_.sites.begin(), path_.sites.end(), has_monomers) &&
           update(start, axis, *massless, 1, stream);
  }

  /// On that line, with RingSum::Given's `baryon_favour`.
  bool update(Site start, int axis, const QuarkWeights& weights, double baryon_favour, Stream& stream) {
    const Torus& torus = system_.torus;
    system_.tensors.trim();
    path_.go_straight(torus, start, axis);
    if (sum_.sum(system_, path_, weights, {{}, 0, false, baryon_favour}) != RingSum::Outcome::kSummed)
      return false;
    sum_.draw(path_, stream, states_);
    if (holds(system_.flux, states_)) return false;

    const LinkState old = system_.flux.link(path_.sites[0], forward(axis));
    const int quarks = states_[0].state.along - states_[0].state.against - old.along + old.against;
    const int change = axis == torus.time_axis() ? quarks / system_.flux.group().colours : 0;
    if (system_.baryons.sectors() != nullptr && stream.uniform() >= system_.baryons.favour(change))
      return false;
    if (!rewrite_ring(system_, path_, states_, sum_, sum_, stream, [] {})) return false;
    system_.baryons.account_for(1, change);
    return true;
  }

 private:
  System& system_;
  Path path_;
  RingSum sum_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
