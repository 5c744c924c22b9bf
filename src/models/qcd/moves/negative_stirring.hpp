#pragma once

#include <algorithm>
#include <cmath>

#include "models/qcd/moves/plaquette_move.hpp"
#include "quarks/mesons/meson_worm.hpp"

namespace mdp::internal::qcd {

/// While the sign is negative, and if it seldom is, many more mesonic worms and plaquette moves that keep it.
///
/// A negative object can vanish only when it has shed the flux that clings to it, and one that lasts for a
/// hundred passes is most of the error of Δf. Stirring brings it back to its commonest shape. It leads only
/// from negative states to negative states, so it keeps detailed balance.
class NegativeStirring final : public Move {
 public:
  NegativeStirring(const Parameters& point, System& system, const Effort& effort)
      : system_(system),
        effort_(effort),
        plaquette_(system, &effort),
        worm_(system.baryons.covering(), point.mass, point.gamma, false),
        worms_(std::ceil(static_cast<double>(system.torus.volume()) *
                         std::min(kWormsPerMass * point.mass, kMostWorms)) +
               1) {}

  void attempt(Phase phase, Stream& stream, Tally& tally) override {
    const bool is_negative = system_.baryons.sign() < 0;
    if (phase == Phase::kThermalizing) {
      passes_ += 1;
      negative_passes_ += is_negative ? 1 : 0;
    }
    const double rounds = std::min(kRoundsPerPass * passes_ / (negative_passes_ + 1), kMostRounds);
    if (!is_negative || rounds < kFewestRounds) return;
    for (int round = 0; round < static_cast<int>(rounds); ++round) {
      for (int i = 0; i < static_cast<int>(worms_); ++i) {
        worm_.open(system_.torus.random_site(stream()), stream);
        worm_.advance(stream);
      }
      for (std::int64_t draws = stream.whole_number_around(effort_.plaquette_draws()); draws > 0; --draws) {
        if (const auto plaquette = PlaquetteChoice::draw(system_.flux, stream, effort_.blind_draws()))
          tally.add(plaquette_.update(*plaquette, {.was_drawn_by_flux = true, .keeps_sign = true}, stream));
      }
    }
  }

  void archive(const Archive& archive) override {
    if (!archive.has_tuning()) return;
    archive.value("passes", passes_);
    archive.value("negative_passes", negative_passes_);
    archive.require(negative_passes_ >= 0 && negative_passes_ <= passes_ && std::isfinite(passes_),
                    "a possible share of negative passes");
  }

 private:
  static constexpr double kRoundsPerPass = 0.5;  // on average, which is a fifth of the time
  static constexpr double kFewestRounds = 4;
  static constexpr double kMostRounds = 64;  // in case thermalization has missed a phase
  // For each site. Together they take about one step on each.
  static constexpr double kWormsPerMass = 5;
  static constexpr double kMostWorms = 0.5;

  System& system_;
  const Effort& effort_;
  PlaquetteMove plaquette_;
  MesonWorm worm_;
  double worms_;
  double passes_ = 0;  // of thermalization
  double negative_passes_ = 0;
};

}  // namespace mdp::internal::qcd
