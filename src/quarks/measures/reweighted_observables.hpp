#pragma once

#include <array>

#include "core/measured_sizes.hpp"
#include "quarks/measures/chiral_currents.hpp"
#include "quarks/mesons/power_tally.hpp"
#include "series/measurements.hpp"

// What a massless chain files under the power of γ, or of 1/T, once in each measured pass.
namespace mdp::internal {

/// With a mass, or where loops move while the worm is open, a chain keeps a SampleLog alone.
inline bool files_by_power(const Parameters& point) {
  return asks_for(point, kReweighting) && point.mass == 0 && point.beta == 0 && baryon_angle(point) == 0 &&
         !(point.group.special && point.group.colours == 1);
}

/// The fields of a PowerHistogram. All but the first are weighted by the sign.
inline constexpr std::array<const char*, PowerHistogram::kFields> kReweightedNames = {
    "passes",
    "sign",
    "susceptibility",
    "baryon_density",
    "helicity_modulus",
    "spatial_charge_variance",
    "temporal_charge_variance"};

/// `scale` is the sign over the number of worms.
inline void file_open_worms(PowerTally& tally, double scale, Measurements& record) {
  tally.drain([&](std::int64_t power, double sum) { record.powers().add(power, 2, scale * sum); });
}

/// `currents` is null if they are not measured.
inline void file_closed_state(std::int64_t power, int sign, double density,
                              const ChiralCurrents::Values* currents, Measurements& record) {
  record.powers().add(power, 0, 1);
  record.powers().add(power, 1, sign);
  record.powers().add(power, 3, sign * density);
  for (std::size_t i = 0; currents != nullptr && i < currents->size(); ++i)
    record.powers().add(power, 4 + i, sign * (*currents)[i]);
}

}  // namespace mdp::internal
