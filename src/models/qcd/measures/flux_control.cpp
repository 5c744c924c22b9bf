#include "models/qcd/measures/flux_control.hpp"

#include <cmath>

namespace mdp::internal::qcd {
namespace {

// Denser flux changes too slowly for one move to foretell it, and dense matter has too little.
constexpr double kLargestControlledShare = 0.03;
constexpr double kLargestControlledFilling = 0.5;
// A lone hexagon has two ways to go, and plaquette moves see the same objects again. These multiples are the
// best for SU(3) at small β, by regression.
constexpr double kOfHexagons = 0.38;
constexpr double kOfPlaquettes = 0.23;
// The blind looks at half cubes: some, and more for each excited plaquette.
constexpr double kFewestLooks = 8;
constexpr double kLooksPerExcited = 2;

}  // namespace

void FluxControl::look(Phase phase, Stream& stream) {
  sign_factor_ = 1;
  plaquette_ = temporal_part_ = 0;
  if (effort_.share() > kLargestControlledShare || effort_.filling() > kLargestControlledFilling) return;
  if (!plaquettes_) plaquettes_.emplace(system_);
  const PlaquetteFlows::Sums sums = plaquettes_->sum(stream);
  double flips = kOfPlaquettes * sums.flips;
  if (system_.torus.dimensions() > 2)
    flips += kOfHexagons *
             hexagons_.flips(static_cast<int>(kFewestLooks + kLooksPerExcited * effort_.excited()), stream);
  if (phase == Phase::kThermalizing) {
    looks_ += 1;
    mean_flips_ += (flips - mean_flips_) * 2 / (looks_ + 1);
    return;
  }
  // The divisor gives the least variance if the negative objects are independent.
  sign_factor_ = 1 - 2 * flips / (1 + 2 * mean_flips_);
  plaquette_ = sums.plaquette;
  temporal_part_ = sums.temporal;
}

void FluxControl::archive(const Archive& archive) {
  if (!archive.has_tuning()) return;
  archive.optional_value("control_looks", looks_);
  archive.optional_value("mean_flips", mean_flips_);
  archive.require(looks_ >= 0 && mean_flips_ >= 0 && std::isfinite(looks_ + mean_flips_),
                  "a possible flow of the sign");
}

}  // namespace mdp::internal::qcd
