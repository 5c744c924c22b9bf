#pragma once

#include <vector>

#include "models/qcd/moves/line_move.hpp"

namespace mdp::internal::qcd {

/// The heatbath of LineMove on those lines around a short axis of space that could hold a baryon.
///
/// A baryon that winds in space is negative, and at small β it is much of Δf. It needs a line that no plain
/// dimer or loop crosses. Those are rare and do not last, but are quickly found. The heatbath leaves the
/// links across the lines as they are, so it does not change which are taken.
class WindingLineMove final : public Move {
 public:
  explicit WindingLineMove(System& system) : system_(system), line_(system) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    constexpr int kLongestAxis = 4;
    constexpr double kSitesPerUpdate = 128;  // heavy quarks leave most lines free, and have no use for them
    const Torus& torus = system_.torus;
    for (int axis = 0; axis < torus.time_axis(); ++axis) {
      if (torus.extent(axis) > kLongestAxis) continue;
      starts_.clear();
      torus.for_each_site([&](Site site) {
        if (torus.wraps(site, backward(axis)) && is_free(site, axis)) starts_.push_back(site);
      });
      const double affordable = static_cast<double>(torus.volume()) / kSitesPerUpdate;
      for (const Site start : starts_) {
        if (stream.uniform() * static_cast<double>(starts_.size()) < affordable)
          tally.add(line_.update(start, axis, system_.weights, 1, stream));
      }
    }
  }

 private:
  [[nodiscard]] bool is_free(Site site, int axis) const {
    const Covering& covering = system_.flux.covering();
    const Covering::Word across = ~(0xffff * Covering::dimer(forward(axis)));
    for (int i = 0; i < system_.torus.extent(axis);
         ++i, site = system_.torus.neighbour(site, forward(axis))) {
      if (covering.on_loop(site)) {
        if (axis_of(covering.arrows(site).in) != axis || axis_of(covering.arrows(site).out) != axis)
          return false;
      } else if ((covering.word(site) & ~covering.frozen_part(site) & across) != 0) {
        return false;
      }
    }
    return true;
  }

  System& system_;
  LineMove line_;
  std::vector<Site> starts_;
};

}  // namespace mdp::internal::qcd
