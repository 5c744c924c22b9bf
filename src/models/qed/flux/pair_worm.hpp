#pragma once

#include <array>
#include <cstdint>

#include "core/stream.hpp"
#include "core/torus.hpp"
#include "models/qed/flux/flux_loops.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal::qed {

/// The worm of a loop of one flavour that runs against a loop of another: the charged pion.
///
/// A covering is a permutation of the sites, with an arrow from each monomer to itself. The worm lays and
/// lifts an arrow of the first flavour together with its reverse in the second, so that it needs no flux. As
/// in LoopWorm, the head draws a new arrow, which displaces the one into the site that it points at. If the
/// two flavours do not share that arrow, the head stays. The flow through a step is the weight of the state
/// with both arrows, the same in either direction. Steps alternate at random with heatbaths of plaquettes
/// near the head, without which it would soon be walled in by arrows that are not shared.
///
/// Both flavours' signs change alike, so the steps keep their product.
class PairWorm {
 public:
  /// `mu` is the first flavour's chemical potential less the second's.
  PairWorm(FluxLoops& first, FluxLoops& second, double mass, double mu);

  /// Runs one worm from a random site, and returns its work. It is left open if that exceeds `limit`.
  std::int64_t run(std::int64_t limit, Stream& stream);
  [[nodiscard]] bool is_open() const { return is_open_; }
  /// What the last worm added to the first flavour's winding around time, and took from the second's.
  [[nodiscard]] std::int64_t winding() const { return ascent_ / torus_.extents().back(); }

 private:
  [[nodiscard]] bool shares_arrow_into(Site site) const {
    return first_.covering().arrows(site).in == second_.covering().arrows(site).out;
  }
  /// Removes the arrow into `site`, and moves the head to where it came from.
  void lift_arrow_into(Site site);
  void step(Stream& stream);
  void set_in(Site site, Direction in);
  void set_out(Site site, Direction out);
  [[nodiscard]] Site follow(Site site, Direction direction) const {
    return direction == Covering::kNoArrow ? site : torus_.neighbour(site, direction);
  }

  FluxLoops& first_;
  FluxLoops& second_;
  const Torus& torus_;
  // By direction, and last for the arrow of a monomer:
  std::array<double, kMaxDirections + 1> running_weights_{};
  std::array<int, kMaxDirections + 1> rise_{};

  bool is_open_ = false;
  Site head_;
  Site tail_;
  std::int64_t ascent_ = 0;  // steps forward in time, less those backward
};

}  // namespace mdp::internal::qed
