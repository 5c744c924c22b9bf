#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "models/qcd/moves/ring.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal::qcd {

/// A heatbath over the states of all links on a straight line around the torus. It takes baryons and winding
/// mesons through flux, where the worms and the static lines stop. The set of states does not depend on which
/// one the line is in, which is detailed balance; multicanonical weights add a Metropolis test.
class LineMove {
 public:
  LineMove(System& system, const SectorWeights* sectors) : system_(system), sectors_(sectors) {}

  /// On a random line, which half of the time runs along time. Returns the change of the baryon number.
  /// With `massless` weights it leaves alone the lines that have monomers, and makes none.
  std::int64_t update(std::int64_t baryons, Stream& stream, MoveCount& count,
                      const QuarkWeights* massless = nullptr) {
    const Torus& torus = system_.torus;
    system_.tensors.trim();
    const int axis = stream.below(2) == 0 ? torus.time_axis() : stream.below(torus.time_axis());
    path_.go_straight(torus, torus.random_site(stream()), axis);
    ++count.attempts;
    const auto has_monomers = [&](Site site) { return system_.flux.covering().monomers(site) > 0; };
    if (massless != nullptr && std::any_of(path_.sites.begin(), path_.sites.end(), has_monomers)) return 0;
    const QuarkWeights& weights = massless != nullptr ? *massless : system_.weights;
    if (sum_.sum(system_, path_, weights) != RingSum::Outcome::kSummed) return 0;
    sum_.draw(path_, stream, states_);
    if (holds(system_.flux, states_)) return 0;

    const LinkState old = system_.flux.link(path_.sites[0], forward(axis));
    const int quarks = states_[0].state.along - states_[0].state.against - old.along + old.against;
    const int change = axis == torus.time_axis() ? quarks / system_.flux.group().colours : 0;
    if (sectors_ != nullptr && stream.uniform() >= sectors_->ratio(baryons, baryons + change)) return 0;
    ++count.accepted;
    rewrite_ring(system_, path_, states_, [] {});
    return change;
  }

 private:
  System& system_;
  const SectorWeights* sectors_;
  Path path_;
  RingSum sum_;
  std::vector<LinkUpdate> states_;
};

}  // namespace mdp::internal::qcd
