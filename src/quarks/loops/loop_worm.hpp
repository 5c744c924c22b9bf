#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/staggered_phases.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

using ArrowWeights = std::array<double, kMaxDirections>;

/// The weights of arrows that are the same at every site, and 1 in space.
struct UniformArrowWeights {
  double later = 1;
  double earlier = 1;
};

/// The direction that `pick` falls on, where each of space has the weight 1, and then come the two of time.
/// `up_to_earlier` is the sum of all weights but that of `later`.
inline Direction pick_arrow(double pick, Direction later, double up_to_earlier) {
  const auto place = static_cast<Direction>(std::min(pick, static_cast<double>(later)));
  return place + (static_cast<int>(place == later) & static_cast<int>(pick < up_to_earlier));
}

/// The worm that trades stretches of loop for chains of 0 and N dimers: the baryonic worm.
///
/// A site on a loop or on a full link has one arrow in and one arrow out, so these sites are permuted among
/// themselves. The worm removes the arrow into its tail. The site that lost its arrow, the head, draws a new
/// one by heatbath, and so displaces the arrow into the site that it points at; when that site is the tail,
/// the worm has closed. The flow through a step is the weight of the state with both arrows, the same in
/// either direction, and the reversed worm starts from the same tail. That is detailed balance, for any
/// choice of the tail that ignores the state. A limit on the length is the same for the reversed worm too.
class LoopWorm {
 public:
  static constexpr std::size_t kBytesPerSite = 4;  // two for each step of the longest path

  enum class Outcome { kIdle, kBounced, kAbandoned, kClosed };

  explicit LoopWorm(Covering& covering) : covering_(covering) { path_.reserve(2 * longest() + 1); }

  /// Without a limit a chemical potential can keep a worm open for a time that is exponential in μ/T.
  [[nodiscard]] std::int64_t longest() const {
    return 2 * static_cast<std::int64_t>(covering_.torus().volume()) + 256;
  }

  /// Runs a worm of at most `limit` steps. weights(head, in) gives the weights of the arrows from a head
  /// whose own arrow comes from direction `in`, up to a common factor; or they are UniformArrowWeights. The
  /// covering has changed only after kClosed. Unless it `MayWind`, it refuses to close on a path that winds,
  /// and goes on: a step that changes nothing.
  template <bool MayWind = true, class Weights>
  Outcome run(Site tail, std::int64_t limit, Stream& stream, const Weights& weights) {
    path_.clear();
    if (!covering_.has_arrows(tail) || comes_from_frozen_link(tail)) return Outcome::kIdle;
    const Torus& torus = covering_.torus();
    tail_ = pivot_ = tail;
    Direction displaced = covering_.arrows(tail).in;
    push(displaced);
    std::array<int, kMaxDimensions> offset{};  // of the pivot from the tail, unwrapped
    // The missing arrows keep their old values in the words until they are drawn again.
    for (std::int64_t left = std::min(limit, longest()); left > 0; --left) {
      const Site head = torus.neighbour(pivot_, displaced);
      const Direction in = covering_.arrows(head).in;
      const Direction drawn = draw_arrow(head, in, weights, stream);
      // An arrow that comes from a frozen link stays, so the step that would displace it changes nothing.
      if (comes_from_frozen_link(torus.neighbour(head, drawn))) continue;
      if constexpr (!MayWind) {
        auto moved = offset;
        moved[axis_of(displaced)] += orientation(displaced);
        moved[axis_of(drawn)] += orientation(drawn);
        if (torus.neighbour(head, drawn) == tail && moved != decltype(moved){}) continue;
        offset = moved;
      }
      pivot_ = torus.neighbour(head, drawn);
      const Arrows before = covering_.arrows(pivot_);
      displaced = before.in;
      push(drawn);
      push(displaced);
      if (pivot_ == tail && steps() == 1 && drawn == opposite(displaced)) return Outcome::kBounced;
      covering_.set_arrows(head, {in, drawn});
      covering_.set_arrows(pivot_, {opposite(drawn), before.out});
      if (pivot_ == tail) return Outcome::kClosed;
    }
    undo();
    return Outcome::kAbandoned;
  }

  [[nodiscard]] std::int64_t steps() const { return static_cast<std::int64_t>(path_.size() / 2); }

  /// Of a closed worm along an axis, which is what it added to the loops' winding times the extent.
  [[nodiscard]] std::int64_t displacement(int axis) const {
    std::int64_t sum = 0;
    for (std::size_t i = 0; i + 1 < path_.size(); ++i)
      sum += static_cast<int>(path_[i] == forward(axis)) - static_cast<int>(path_[i] == backward(axis));
    return sum;
  }

  /// Replays a closed worm: exchange(head, removed, drawn) for each arrow that a head replaced.
  template <class Exchange>
  void replay(Exchange&& exchange) const {
    const Torus& torus = covering_.torus();
    Site pivot = tail_;
    for (std::size_t i = 0; i + 1 < path_.size(); i += 2) {
      const Site head = torus.neighbour(pivot, path_[i]);
      exchange(head, opposite(path_[i]), Direction{path_[i + 1]});
      pivot = torus.neighbour(head, path_[i + 1]);
    }
  }

  /// Appends the sites that a closed worm has rewritten.
  void list_sites(std::vector<Site>& sites) const {
    replay([&](Site head, Direction /*removed*/, Direction drawn) {
      sites.insert(sites.end(), {head, covering_.torus().neighbour(head, drawn)});
    });
  }

  /// The factor by which a closed worm changed Π σ. That product is a term of the determinant: the sign of
  /// the permutation times the signs of its entries. Every step but the closing one is a transposition.
  [[nodiscard]] int sign_change(const StaggeredPhases& phases) const {
    int change = -1;
    replay([&](Site head, Direction removed, Direction drawn) {
      change *= -phases.step_sign(head, removed) * phases.step_sign(head, drawn);
    });
    return change;
  }

  /// Restores the covering that the last worm started from.
  void undo() {
    const Torus& torus = covering_.torus();
    Site pivot = pivot_;
    for (std::size_t i = path_.size() - 1; i > 0; i -= 2) {
      covering_.set_arrows(pivot, {path_[i], covering_.arrows(pivot).out});
      const Site head = torus.neighbour(pivot, opposite(path_[i - 1]));
      const Direction removed = opposite(path_[i - 2]);
      covering_.set_arrows(head, {covering_.arrows(head).in, removed});
      pivot = torus.neighbour(head, removed);
    }
  }

 private:
  static constexpr int kBlindDraws = 3;  // cost about as much as a look at all neighbours

  [[nodiscard]] bool comes_from_frozen_link(Site site) const {
    return covering_.has_frozen_links(covering_.torus().neighbour(site, covering_.arrows(site).in));
  }

  void push(Direction direction) { path_.push_back(static_cast<std::uint8_t>(direction)); }

  template <class Weights>
  Direction draw_arrow(Site head, Direction in, const Weights& weights, Stream& stream) const {
    return draw_among_neighbours(head, weights(head, in), stream);
  }

  /// Drawing again until the neighbour has arrows is the same heatbath, and among many loops it needs no look
  /// at the other neighbours.
  Direction draw_arrow(Site head, Direction /*in*/, const UniformArrowWeights& weights,
                       Stream& stream) const {
    const Torus& torus = covering_.torus();
    const Direction later = forward(torus.time_axis());
    const double up_to_earlier = later + weights.earlier;
    for (int left = kBlindDraws; left > 0; --left) {
      const double pick = stream.uniform() * (up_to_earlier + weights.later);
      const Direction drawn = pick_arrow(pick, later, up_to_earlier);
      if (covering_.has_arrows(torus.neighbour(head, drawn))) return drawn;
    }
    ArrowWeights all;
    all.fill(1);
    all[later] = weights.later;
    all[opposite(later)] = weights.earlier;
    return draw_among_neighbours(head, all, stream);
  }

  Direction draw_among_neighbours(Site head, const ArrowWeights& weights, Stream& stream) const {
    const Torus& torus = covering_.torus();
    ArrowWeights running;
    double total = 0;
    for (Direction direction = 0; direction < torus.directions(); ++direction) {
      // Masking the bits, because a branch on a neighbour's state cannot be predicted.
      const auto free = -static_cast<std::uint64_t>(covering_.has_arrows(torus.neighbour(head, direction)));
      running[direction] = total +=
          std::bit_cast<double>(std::bit_cast<std::uint64_t>(weights[direction]) & free);
    }
    const double pick = stream.uniform() * total;
    Direction drawn = 0;
    for (Direction direction = 0; direction + 1 < torus.directions(); ++direction) {
      drawn += static_cast<int>(running[direction] <= pick);
    }
    return drawn;
  }

  Covering& covering_;
  Site tail_;
  Site pivot_;                      // the site that the last arrow points at
  std::vector<std::uint8_t> path_;  // from the tail: against an old arrow, along a new one, against an old …
};

}  // namespace mdp::internal
