#pragma once

#include <cmath>

#include "models/qcd/moves/line_move.hpp"
#include "models/qcd/moves/plaquette_move.hpp"

namespace mdp::internal::qcd {

/// More turns of the PlaquetteMove for the plaquettes that a baryon touches, while baryons are few.
///
/// A baryon cannot vanish until its quarks have come together again, and the last few take longest. The move
/// changes neither their number nor the links by which it tells its plaquettes, so it keeps detailed balance.
class BaryonPlaquetteMove final : public Move {
 public:
  /// In a pass.
  static double draws(const System& system, const Effort& effort) {
    constexpr double kMostFactor = 8;  // halves the baryon number's autocorrelation time on 4⁴ at β = 2
    constexpr double kLowFilling = 0.06;
    constexpr double kPercolatingShare = 0.1;  // beyond it, nearly all flux hangs together
    const double filling = std::abs(static_cast<double>(system.baryons.baryon_number())) /
                           static_cast<double>(system.torus.lines());
    if (filling == 0 || effort.share() > kPercolatingShare) return 0;
    return effort.plaquette_draws() * kMostFactor / (1 + std::pow(filling / kLowFilling, 2));
  }

  BaryonPlaquetteMove(System& system, const Effort& effort)
      : system_(system), effort_(effort), move_(system, &effort) {}

  void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override {
    const std::optional<Plaquette> plaquette =
        PlaquetteChoice::draw(system_.flux, stream, effort_.blind_draws());
    if (plaquette && is_touched(*plaquette))
      tally.add(move_.update(*plaquette, {.was_drawn_by_flux = true}, stream));
  }

 private:
  /// By the links along time that are not its own.
  [[nodiscard]] bool is_touched(const Plaquette& plaquette) const {
    const std::array sites = corners_of(system_.torus, plaquette);
    const std::array steps = steps_around(plaquette);
    const Direction later = forward(system_.torus.time_axis());
    for (std::size_t i = 0; i < 4; ++i) {
      for (const Direction direction : {later, opposite(later)}) {
        if (direction == steps[i] || direction == opposite(steps[(i + 3) % 4])) continue;
        const LinkState link = system_.flux.link(sites[i], direction);
        if (is_baryonic(link.along - link.against, system_.flux.group().colours)) return true;
      }
    }
    return false;
  }

  System& system_;
  const Effort& effort_;
  PlaquetteMove move_;
};

}  // namespace mdp::internal::qcd
