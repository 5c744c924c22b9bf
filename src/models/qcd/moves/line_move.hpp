#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "chain/move.hpp"
#include "models/qcd/moves/ring.hpp"

namespace mdp::internal::qcd {

/// Whether that net number of quarks on a link is nearer to a baryon or an antibaryon than to none.
inline bool is_baryonic(int quarks, int colours) { return 2 * std::abs(quarks) > colours; }

/// A heatbath over the states of all links on a straight line around the torus. It takes baryons and winding
/// mesons through flux, where the worms and the static lines stop. The set of states does not depend on which
/// one the line is in, which is detailed balance. Multicanonical weights are part of the heatbath.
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

  /// On that line. `baryon_favour` multiplies the states in which its last link is baryonic.
  bool update(Site start, int axis, const QuarkWeights& weights, double baryon_favour, Stream& stream) {
    const Torus& torus = system_.torus;
    const int colours = system_.flux.group().colours;
    system_.tensors.trim();
    path_.go_straight(torus, start, axis);
    const LinkState old = system_.flux.link(path_.sites.back(), forward(axis));
    const auto baryons_with = [&](int quarks) {
      return axis == torus.time_axis() ? (quarks - old.along + old.against) / colours : 0;
    };
    favours_.clear();
    for (int quarks = -colours; quarks <= colours; ++quarks) {
      favours_.push_back((is_baryonic(quarks, colours) ? baryon_favour : 1) *
                         system_.baryons.favour(baryons_with(quarks)));
    }
    if (sum_.sum(system_, path_, weights, {{}, 0, false, favours_}) != RingSum::Outcome::kSummed)
      return false;
    sum_.draw(path_, stream, states_);
    if (holds(system_.flux, states_)) return false;

    const int change = baryons_with(states_.back().state.along - states_.back().state.against);
    if (!rewrite_ring(system_, path_, states_, sum_, sum_, stream, [] {})) return false;
    system_.baryons.account_for(1, change);
    return true;
  }

 private:
  System& system_;
  Path path_;
  RingSum sum_;
  std::vector<double> favours_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
