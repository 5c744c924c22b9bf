#pragma once

#include <algorithm>

#include "core/measured_sizes.hpp"
#include "quarks/defects/defect_walk.hpp"
#include "quarks/defects/ring_signs.hpp"

namespace mdp::internal {

/// The baryon's correlator, from a line with a fixed tail and a head that wanders. A stage is their distance
/// in time.
///
/// A step draws a plaquette at the head, and one of its corners. The head moves there, or if it is its own,
/// vanishes with a tail that is on that plaquette. Opening draws a head anywhere, a plaquette and a corner
/// for the tail, so each proposal is as likely as its reverse. Steps along a diagonal need no monomers.
class BaryonWalk final : public DefectWalk {
 public:
  BaryonWalk(const Parameters& point, std::unique_ptr<Medium> medium, const BaryonLoops& baryons,
             const Stream& stream, Measurements& record)
      : DefectWalk(kBaryonCorrelator, std::move(medium), baryons, stream, record),
        phases_(baryons.phases()),
        colours_(point.group.colours) {
    // Without monomers, the ends lie on different sublattices.
    for (int t = 0; t < point.lattice.back(); ++t)
      add_target(numbered(kBaryonCorrelator, t), point.mass == 0 && t % 2 == 0);
    set_stages(1 + point.lattice.back(), kUpdatesPerStep);
  }

 private:
  static constexpr double kUpdatesPerStep = 0.25;

  void step(Stream& stream) override {
    const bool opens = stage() == kClosed;
    const Square square = Square::around(torus(), opens ? torus().random_site(stream()) : head_, stream);
    const int corner = stream.below(4);
    Medium::Corners after = medium().defects_at(square);
    if (!opens && corner == 0) {
      if (std::ranges::count(square.sites, tail_) > 0) try_stage(kClosed, square, {}, 1, stream);
      return;
    }
    if (opens) {
      tail_ = square.sites[corner];
      after[corner].is_tail = true;
    }
    const int head = opens ? 0 : corner;
    after[0].is_head = false;
    after[head].is_head = true;
    if (try_stage(1 + torus().time_between(tail_, square.sites[head]), square, after, 1, stream))
      head_ = square.sites[head];
  }

  /// The ends' fields stand as u^N v^N, and the correlator has them in pairs.
  [[nodiscard]] Term term() const override {
    const int translation = phases_.sign_of_translation(tail_, head_);
    return {stage() - 1, (pairs_among(colours_) % 2 == 0 ? 1.0 : -1.0) *
                             (colours_ % 2 == 0 ? translation * translation : translation)};
  }

  Site front(Stream& /*stream*/) const override { return head_; }
  [[nodiscard]] double updates() const override { return kUpdatesPerStep; }

  const StaggeredPhases& phases_;
  int colours_;
  Site tail_;
  Site head_;
};

}  // namespace mdp::internal
