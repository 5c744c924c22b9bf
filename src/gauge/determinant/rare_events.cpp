#include "gauge/determinant/rare_events.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace mdp::internal {

double condensate_of_zero_mode(const Parameters& point) {
  const double twice_mass = 2 * point.mass;
  return 2 / (twice_mass * (1 + twice_mass * twice_mass) * static_cast<double>(volume_of(point)));
}

// The determinant repels modes from 0, so that one below λ has a probability of at most about λ³. It adds
// 1/λ², so the largest that is due among n configurations adds n^(2/3) times a usual one.
void allow_for_low_modes(const Parameters& point, Pass& pass, Measurements& record) {
  pass.add_step(When::kMeasuredSweep, [&record, point](Phase) {
    constexpr double kWithRarer = 1.5;  // for the modes that are rarer still
    if (!std::has_single_bit(record.sweeps())) return;
    const RatioBins bins = record.declared("condensate").series().bins();
    const auto samples = static_cast<double>(bins.samples * passes_per_sweep(volume_of(point)));
    const double usual = std::accumulate(bins.numerator.begin(), bins.numerator.end(), 0.0) /
                         std::accumulate(bins.denominator.begin(), bins.denominator.end(), 0.0);
    const double mode = std::min(condensate_of_zero_mode(point),
                                 kWithRarer * usual * std::pow(samples / kRareModeStay, 2.0 / 3));
    record.allow("condensate", mode);
    record.allow("susceptibility", mode * (point.flavours / (2 * point.mass)));
    // In the isospin a mode counts with its element of ∂M/∂μ, which is of the order of γ.
    if (mu_isospin(point) != 0) record.allow("isospin_density", mode * point.gamma);
    record.allow("isospin_density_squared", std::pow(mode * point.gamma, 2));
  });
}

}  // namespace mdp::internal
