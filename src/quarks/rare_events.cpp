#include "quarks/rare_events.hpp"

#include <algorithm>

#include "chain/method_options.hpp"

namespace mdp::internal {

bool may_miss_lines(const Parameters& point) { return !MulticanonicalOption::is_chosen(point); }

double dimers_of_hole(const Covering& covering) {
  return covering.colours() / (2 * static_cast<double>(covering.torus().lines()));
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
