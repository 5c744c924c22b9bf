#pragma once

#include "models/qcd/moves/line_move.hpp"

namespace mdp::internal::qcd {

/// The heatbath of LineMove on the lines around time that flux touches, and above all on those with a baryon.
///
/// A baryon among flux would otherwise last for hundreds of passes, until a blind draw found its line. Here
/// a line is taken for certain if most of a baryon runs on its last link, and else now and then. The heatbath
/// weighs each state with its chance of being taken, so the flow between two states is the same both ways.
class BaryonLineMove final : public Move {
 public:
  explicit BaryonLineMove(System& system) : system_(system), line_(system) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    constexpr double kChanceOfOthers = 0.05;
    const Torus& torus = system_.torus;
    const ColourFlux& flux = system_.flux;
    const Direction earlier = backward(torus.time_axis());
    for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
      if (!is_touched(origin)) continue;
      const LinkState last = flux.link(origin, earlier);
      if (is_baryonic(last.along - last.against, flux.group().colours) || stream.uniform() < kChanceOfOthers)
        tally.add(line_.update(origin, torus.time_axis(), system_.weights, 1 / kChanceOfOthers, stream));
    }
  }

 private:
  [[nodiscard]] bool is_touched(Site site) const {
    const Torus& torus = system_.torus;
    for (int t = 0; t < torus.extents().back();
         ++t, site = torus.neighbour(site, forward(torus.time_axis()))) {
      if (system_.flux.has_flux(site)) return true;
    }
    return false;
  }

  System& system_;
  LineMove line_;
};

}  // namespace mdp::internal::qcd
