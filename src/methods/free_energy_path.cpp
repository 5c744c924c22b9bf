#include "methods/free_energy_path.hpp"

#include <cmath>

#include "core/point.hpp"
#include "gauge/couplings.hpp"
#include "gauge/determinant/chain.hpp"
#include "gauge/determinant/felt_mu.hpp"
#include "methods/ladder.hpp"
#include "methods/reweighting.hpp"
#include "models/registry.hpp"

namespace mdp::internal {
namespace {

constexpr int kIntervalsInMass = 24;
constexpr int kFewestRungs = 6;  // for the quadrature's polynomials

/// The phase of an imaginary μ is part of the sign, except in the determinant.
Parameters without_extras(Parameters point) {
  point.measure.clear();
  return is_determinant(point) ? point : at_real_mu(point);
}

/// With quarks so heavy that their loops add under 10⁻⁶ to anything.
Parameters with_heavy_quarks(const Parameters& point) {
  Parameters heavy = at_real_mu(without_extras(point));
  const Parameters usual;
  heavy.mass = 1e3;
  heavy.mu = 0;
  heavy.gamma = 1;
  heavy.flavours = 1;
  if (mu_isospin(heavy) != 0) heavy.numbers[kMuIsospin] = 0;
  heavy.sampling = usual.sampling;
  heavy.start = usual.start;
  return heavy;
}

std::vector<double> whole_numbers_to(double end) {
  std::vector<double> positions;
  for (int rung = 0; rung < kFewestRungs || rung < end + 1; ++rung) positions.push_back(rung);
  return positions;
}

/// Of the pure gauge theory, from β = 0.
FreeEnergyPath::Leg leg_in_beta(const Parameters& point) {
  const Parameters links = in_determinant(with_heavy_quarks(point)).value_or(with_heavy_quarks(point));
  const double anisotropy = gauge_anisotropy(point);
  const double spacing = point.group.colours / (8 * std::max(anisotropy, 1 / anisotropy));
  const auto temporal = static_cast<double>(point.lattice.size() - 1);
  const double spatial = temporal * (temporal - 1) / 2;
  const auto rung_at = [=](double position) {
    FreeEnergyPath::Rung rung{links};
    rung.point.beta = spacing * position;
    if (position == 0) return rung;
    if (anisotropy == 1) {
      rung.slopes["plaquette"] = -spacing * (temporal + spatial);
    } else {
      rung.slopes["plaquette_temporal"] = -spacing * temporal * anisotropy;
      if (spatial > 0) rung.slopes["plaquette_spatial"] = -spacing * spatial / anisotropy;
    }
    return rung;
  };
  return {rung_at, whole_numbers_to(point.beta / spacing), 0, point.beta / spacing};
}

/// With M = 2m, ln Z/V is (N/2) ln(M² + s) for each flavour up to terms in 1/M⁴, where s counts the dimers
/// that a site can have. The rest is integrated from infinite mass.
void add_leg_in_mass(const Parameters& point, FreeEnergyPath& path) {
  const double colours = point.group.colours;
  const double dimers = 2 * (static_cast<double>(point.lattice.size() - 1) + point.gamma * point.gamma);
  const bool feels_mu = point.group.special || point.flavours > 1;
  const double scale =
      2 * std::max(std::sqrt(dimers),
                   feels_mu ? point.gamma * std::exp(std::min(largest_felt_mu(point), 40.0)) : 0);
  const Ladder ladder = Ladder::of_masses(scale, kIntervalsInMass);
  const auto rung_at = [=, end = without_extras(point)](double position) {
    if (ladder.is_known_end(position)) return FreeEnergyPath::Rung();
    const Parameters there = ladder.at(end, position);
    const double slope = ladder.slope(end, position);
    return FreeEnergyPath::Rung{there,
                                {{"condensate_abs", -slope}},
                                slope * colours * 2 * there.mass / (4 * there.mass * there.mass + dimers)};
  };
  path.known = -point.flavours * colours * std::log(std::hypot(2 * point.mass, std::sqrt(dimers)));
  path.legs.push_back({rung_at, ladder.rungs(point), kIntervalsInMass, ladder.position(point)});
}

/// In continuous time, from infinite temperature at fixed μ/T and μ_iso/T. There the sites are apart,
/// and the energy is 0.
void add_leg_in_temperature(const Parameters& point, FreeEnergyPath& path) {
  // Evenly spaced in 1/T down to about the chiral transition, and in its logarithm from there on.
  constexpr double kRungsPerFactor = 8;
  const double scale = 0.6 / (1 + point.mass);
  const auto rung_at = [=, end = without_extras(point)](double position) {
    if (position == 0) return FreeEnergyPath::Rung();
    FreeEnergyPath::Rung rung{end};
    rung.point.temperature = 1 / (scale * std::sinh(position / kRungsPerFactor));
    rung.point.mu = end.mu / end.temperature * rung.point.temperature;
    rung.point.numbers[kMuIsospin] = mu_isospin(end) / end.temperature * rung.point.temperature;
    rung.slopes[end.flavours > 1 ? "energy_abs" : "energy"] =
        end.temperature * scale * std::cosh(position / kRungsPerFactor) / kRungsPerFactor;
    return rung;
  };
  path.known = -point.temperature * model_of(point).log_weight_without_energy(point);
  const double end = kRungsPerFactor * std::asinh(1 / (scale * point.temperature));
  path.legs.push_back({rung_at, whole_numbers_to(end), 0, end});
}

}  // namespace

FreeEnergyPath::FreeEnergyPath(const Parameters& point) {
  if (point.beta > 0) legs.push_back(leg_in_beta(point));
  if (is_reweighted(point)) return;
  (has_time_axis(point) ? add_leg_in_mass : add_leg_in_temperature)(point, *this);
  if (point.beta > 0 && point.group.colours > 1 && !is_determinant(point)) heavy = with_heavy_quarks(point);
}

}  // namespace mdp::internal
