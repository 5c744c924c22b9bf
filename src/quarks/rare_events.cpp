#include "quarks/rare_events.hpp"

#include <algorithm>

#include "chain/method_options.hpp"

namespace mdp::internal {

bool may_miss_lines(const Parameters& point) { return !MulticanonicalOption::is_chosen(point); }

void allow_for_loops(const Torus& torus, PossibleLoops possible, Measurements& record) {
  if (possible == PossibleLoops::kOfEitherSign) record.allow("sign", 2);
  if (possible != PossibleLoops::kNone) record.allow("loop_fraction", 1 / static_cast<double>(torus.lines()));
  for (const char* name : {"cluster_density_abs", "largest_cluster_abs"})
    record.allow(name, 1 / static_cast<double>(torus.volume()));
}

void allow_for_windings(const std::vector<int>& space, double volume, Measurements& record) {
  const auto axes = static_cast<double>(space.size());
  const double shortest = *std::min_element(space.begin(), space.end());
  record.allow("helicity_modulus", shortest * shortest / volume / axes);
  record.allow("spatial_charge_variance", 1 / axes);
  record.allow("temporal_charge_variance", 1);
}

void allow_for_quarks(const Parameters& point, const Covering& covering, Measurements& record) {
  const Group& group = point.group;
  PossibleLoops possible = PossibleLoops::kOfEitherSign;
  if (point.beta == 0 && !group.special) possible = PossibleLoops::kNone;
  if (point.beta == 0 && group.special && group.colours % 2 == 0) possible = PossibleLoops::kPositive;
  allow_for_loops(covering.torus(), possible, record);

  const double hop = 1 / static_cast<double>(covering.torus().volume());
  const double baryon_hop = group.special ? hop : 0;
  record.allow("spatial_dimers", hop);
  record.allow("temporal_dimers", hop);
  record.allow("spatial_baryon_hops", 2 * baryon_hop);
  record.allow("temporal_baryon_hops", point.lattice.back() * baryon_hop);
  record.allow("gamma_derivative", hop / point.gamma);

  // Two sites of a line of mesons give (N/2m)² at large mass, and about N²/2 at small.
  const double one_line = std::pow(covering.colours(), 2) / (2 * (1 + point.mass) * (1 + 2 * point.mass)) /
                          static_cast<double>(covering.torus().lines());
  record.allow("correlator_*", one_line);
  record.allow("pion_correlator_*", one_line);

  // On a hot lattice a worm may stay on its line for a whole run, and then measures a constant.
  constexpr double kHot = 10;
  const double temperature = point.gamma * point.gamma / point.lattice.back();
  if (temperature < kHot || point.mass * point.lattice.back() > point.gamma) return;
  const double of_line = group.colours * (group.colours + 2) /
                         (12 * temperature * static_cast<double>(covering.torus().lines()));
  record.allow("susceptibility", of_line);
  record.allow("condensate", 2 * point.mass * of_line);
}

void allow_for_hole_in_hops(const Covering& covering, double gamma, Measurements& record) {
  if (!covering.is_full()) return;
  const double dimers = covering.colours() / (2 * static_cast<double>(covering.torus().lines()));
  record.declared("temporal_dimers").raise_quantum(dimers);
  record.declared("gamma_derivative").raise_quantum(dimers / gamma);
}

RareCharge::RareCharge(const std::string& charge, double unit, Measurements& record)
    : unit_(unit), square_(record.declared(charge + "_density_squared")) {
  record.allow(charge + "_density", unit);
  square_.raise_quantum(unit * unit);
}

RareMesons::RareMesons(const Covering& covering, double mass, bool loops_move, Missed missed,
                       Measurements& record)
    : covering_(covering),
      mass_(mass),
      loops_move_(loops_move),
      missed_(missed),
      condensate_(record.declared("condensate")),
      condensate_abs_(record.declared("condensate_abs")),
      susceptibility_(record.declared("susceptibility")),
      susceptibility_abs_(record.declared("susceptibility_abs")) {
  // From here on monomers can fill the lattice, and the rare event is one dimer in place of two of them.
  constexpr double kHeavyMass = 1;
  if (mass < kHeavyMass) return;
  condensate_.raise_quantum(1 / (mass * static_cast<double>(covering.torus().volume())));
  susceptibility_.raise_quantum(covering.colours() / (mass * mass));
}

void RareMesons::raise_to_hole() {
  // Loops that move around the open worm can trap it in a hole for this many times as long, as on 2×2×4.
  // Those states have both signs, and cancel in all but the plain averages.
  constexpr double kOpenHoleStay = 8;
  const Torus& torus = covering_.torus();
  const double per_site = covering_.colours() / (2 + 2 * mass_);  // a rough condensate, right at large mass
  const auto lines = static_cast<double>(torus.lines());
  const double of_its_pairs = per_site * per_site * torus.extents().back() / lines;
  const double of_line = std::min(per_site / lines, 2 * mass_ * of_its_pairs);
  condensate_.raise_quantum(of_line);
  susceptibility_.raise_quantum(of_its_pairs);
  if (!loops_move_) return;
  condensate_abs_.raise_quantum(kOpenHoleStay * of_line);
  susceptibility_abs_.raise_quantum(kOpenHoleStay * of_its_pairs);
}

void RareMesons::allow_for_loop(double density, double free_sites) {
  if (!missed_.loops) return;
  const double per_site = covering_.colours() * density / (2 * mass_);
  const double of_line = per_site / static_cast<double>(covering_.torus().lines());
  const double of_its_pairs = 2 * of_line * per_site * free_sites;
  condensate_.raise_quantum(of_line);
  condensate_abs_.raise_quantum(of_line);
  susceptibility_.raise_quantum(of_its_pairs);
  susceptibility_abs_.raise_quantum(of_its_pairs);
}

}  // namespace mdp::internal
