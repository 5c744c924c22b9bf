#pragma once

#include <cmath>

#include "quarks/defects/growing_walk.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal {

/// The weights of one static baryon and of two. A baryon takes all slots of its line, and leaves the rest of
/// the lattice as a vacancy would. So a piece blocks one slot on each of two successive sites, which a dimer
/// between them can give up at any mass.
class VacancyWalk final : public GrowingWalk {
 public:
  VacancyWalk(const Parameters& point, std::unique_ptr<Medium> medium, const BaryonLoops& baryons,
              const Stream& stream, Measurements& record)
      : GrowingWalk(kNuclearPotential, point, std::move(medium), baryons, stream, record) {
    const int colours = point.group.colours;
    const int slices = point.lattice.back();
    // A site with N blocked slots weighs N!, and one on a baryon's line γ^N.
    const double of_line = std::exp(slices * (colours * std::log(point.gamma) - log_factorial(colours)));
    const auto with_line = [&](std::size_t stage, int x) {
      for (int piece = 0; piece < colours * slices / 2; ++piece)
        stage = grow(stage, {x, piece / colours * 2});
      return stage;
    };
    const std::size_t single = with_line(kClosed, 0);
    measure_at(single, {add_target(kStaticBaryonWeight), of_line});
    for (int r = 1; r <= extent() / 2; ++r)
      measure_at(with_line(single, r), {add_target(numbered(kStaticPairWeight, r)), of_line * of_line});
    finish(1.5 * slices);
  }

 private:
  Change change_at(Site site, int pieces, Stream& stream) const override {
    const Square square(torus(), site, forward(torus().time_axis()), stream.below(2 * torus().time_axis()));
    Medium::Corners after = medium().defects_at(square);
    for (const std::size_t i : {0, 1})
      after[i].blocked = static_cast<std::uint8_t>(after[i].blocked + pieces);
    return {square, after};
  }
};

}  // namespace mdp::internal
