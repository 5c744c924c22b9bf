#pragma once

#include <algorithm>
#include <vector>

#include "models/qcd/moves/half_cube.hpp"

namespace mdp::internal::qcd {

/// The flow of FluxControl for HexagonMove, between three trivial faces and three excited ones. It looks at
/// all half cubes of the second kind, and at random ones of the first.
class HexagonFlows {
 public:
  explicit HexagonFlows(System& system) : system_(system), change_(system) {}

  /// Σ w over the states of the other sign.
  double flips(int blind_looks, Stream& stream) {
    const ColourFlux& flux = system_.flux;
    const int ways = HalfCube::ways_around(system_.torus);
    double sum = 0;
    // A look is at one of two parities, and at a half cube that has three faces to be found by.
    const double times = 2.0 * ways * static_cast<double>(flux.plaquettes()) / (3 * blind_looks);
    for (int look = 0; look < blind_looks; ++look) {
      const int way = stream.below(2 * ways);
      const HalfCube half = HalfCube::around(system_.torus, PlaquetteChoice::any(flux, stream), way / 2);
      if (half.excited_faces(flux) == 0) sum += times * share_of_flip(half, way % 2, true, stream);
    }
    list_excited();
    for (const HalfCube& half : excited_) {
      for (const int parity : {0, 1}) sum += share_of_flip(half, parity, false, stream);
    }
    return sum;
  }

 private:
  /// Each in both senses, by its face without the highest axis.
  void list_excited() {
    const ColourFlux& flux = system_.flux;
    excited_.clear();
    for (const ColourFlux::Excited& own : flux.excited()) {
      const std::array sites = corners_of(system_.torus, own.plaquette);
      const std::array steps = steps_around(own.plaquette);
      for (std::size_t i = 0; i < 4; ++i) {
        const Direction back = opposite(steps[(i + 3) % 4]);
        const unsigned later_axes = ~0U << forward(own.plaquette.nu + 1);
        for (unsigned thirds =
                 flux.joined_to(sites[i], back) & flux.joined_to(sites[i], steps[i]) & later_axes;
             thirds != 0; thirds &= thirds - 1) {
          excited_.push_back({sites[i], {back, steps[i], std::countr_zero(thirds)}});
          excited_.push_back({sites[i], {steps[i], back, std::countr_zero(thirds)}});
        }
      }
    }
  }

  double share_of_flip(const HalfCube& half, int parity, bool excites, Stream& stream) {
    if (!half.propose(system_.flux, parity, change_)) return 0;
    const auto is_wanted = [&](const Surface::Face& face) { return face.after.is_trivial() != excites; };
    const SurfaceChange::Prospect prospect = change_.look_at(is_wanted, stream);
    return prospect.flips_sign ? 1 / (1 + 1 / prospect.ratio) : 0;
  }

  System& system_;
  SurfaceChange change_;
  std::vector<HalfCube> excited_;
};

}  // namespace mdp::internal::qcd
