#include "models/continuous_time/rare_events.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "models/continuous_time/lone_spin.hpp"
#include "quarks/measures/phase_changes.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// A baryon waits for a site without hops, and then lasts as long as it outweighs a lone spin. The errors
/// bound nothing if that is long, and baryons were due but hardly came.
bool may_miss_lasting_baryons(const PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 40;
  const Parameters& point = result.parameters;
  const double exponent = point.group.colours / point.temperature;
  const double log_stay = exponent * std::abs(point.mu) -
                          LoneSpin(point.group.colours, 2 * point.mass / point.temperature).log_weight;
  const MoveCount& changes = result.moves.at("charge_change");
  // A baryon costs the vacuum at least its pressure.
  const double log_due = exponent * (std::abs(point.mu) - onset_of_matter(point)) +
                         std::log(static_cast<double>(volume_of(point) * changes.attempts));
  return log_stay > std::log(kRareSpinStay / 4) && changes.accepted < kEnoughChanges &&
         log_due > std::log(kRareSpinStay) && !PhaseChanges::is_dense(result);
}

/// For the observables of mesons, where nearly all sites may be without any.
void allow_for_lone_spin(const Parameters& point, const LineCells& lines, Measurements& record) {
  const auto sites = static_cast<double>(volume_of(point));
  const LoneSpin spin(point.group.colours, 2 * point.mass / point.temperature);
  const double susceptibility = point.flavours * point.flavours * spin.square / (sites * point.temperature);
  const double duration = lines.slab_time() * static_cast<double>(lines.slabs());
  if (point.mass > 0) record.allow("condensate", spin.mean / sites);
  record.allow("susceptibility", susceptibility);
  record.allow("correlator_*", susceptibility / duration);
  record.allow("pion_correlator_*", susceptibility / duration);
}

}  // namespace

bool may_miss_bound_holes(const PointResult& result, double onset) {
  constexpr std::uint64_t kEnoughPairs = 100;
  const Parameters& point = result.parameters;
  const MoveCount& pairs = result.moves.at("first_hop");
  const std::uint64_t passes = result.moves.at("charge_change").attempts;
  // No site gains more than the vacuum's pressure.
  const double log_due = -2 * point.group.colours / point.temperature * (std::abs(point.mu) - onset) +
                         std::log(static_cast<double>(volume_of(point) * passes));
  return PhaseChanges::is_dense(result) && 2 * pairs.attempts > passes && pairs.accepted < kEnoughPairs &&
         log_due > 0;
}

void allow_for_spins(const Parameters& point, const LineCells& lines, Measurements& record) {
  const auto sites = static_cast<double>(volume_of(point));
  const double of_spin =
      point.flavours * point.group.colours * (static_cast<double>(point.lattice.size()) / 4 + point.mass);
  const bool may_be_inert = point.group.special || mu_isospin(point) != 0;
  const double energy = std::max(point.temperature, may_be_inert ? of_spin : 0) / sites;
  record.allow("energy", energy);
  // Hops come with a pair of spins.
  record.allow("energy_squared", std::pow(2 * energy, 2));
  if (point.group.special) record.allow("loop_fraction", 1 / sites);
  // A site that is saturated with isospin is as inert as one that is full of baryons.
  if ((point.group.special && may_miss_lines(point)) || mu_isospin(point) != 0)
    allow_for_lone_spin(point, lines, record);
}

void check_missed_sites(PointResult& result) {
  const Parameters& point = result.parameters;
  // Even mean-field theory has no first-order transition above this temperature.
  if (!point.group.special || point.temperature > mean_field_temperature(point) / 2) return;
  const double doubt = 0.15 * onset_of_matter(point) / static_cast<double>(point.lattice.size());
  if (auto stuck = PhaseChanges::diagnose(result, onset_of_matter(point), doubt)) {
    result.diagnostics.push_back(std::move(*stuck));
  } else if (may_miss_bound_holes(result, onset_of_matter(point))) {
    result.diagnostics.push_back(PhaseChanges::lasting_holes());
  } else if (may_miss_lasting_baryons(result)) {
    result.diagnostics.push_back(PhaseChanges::charge_constant({"*"}));
  }
}

}  // namespace mdp::internal::continuous_time
