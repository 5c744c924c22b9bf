#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"
#include "quarks/covering.hpp"
#include "series/measurements.hpp"

// The rare states of a covering that errors allow for, as estimates/rare_events.hpp describes: a loop around
// time among mesons, and a hole, which is a line of mesons in a lattice full of loops.
// baryons/missed_lines.hpp warns where they last too long for that.
namespace mdp::internal {

/// Whether a chain could miss a rare baryon, or a rare hole. A multicanonical one is made to visit them.
bool may_miss_lines(const Parameters& point);

enum class PossibleLoops { kNone, kPositive, kOfEitherSign };

/// For one loop or cluster more, after the estimators of a chain with a covering.
void allow_for_loops(const Torus& torus, PossibleLoops possible, Measurements& record);

/// For one winding of the chiral current around the shortest axis of `space`.
void allow_for_windings(const std::vector<int>& space, double volume, Measurements& record);

/// For a loop, a hop or a line of mesons more, after the estimators of a chain of U(N) or SU(N).
void allow_for_quarks(const Parameters& point, const Covering& covering, Measurements& record);

/// For the dimers of a hole, after each look at the hops.
void allow_for_hole_in_hops(const Covering& covering, double gamma, Measurements& record);

/// For one charge more, in <charge>_density and its square. Those have been declared.
class RareCharge {
 public:
  RareCharge(const std::string& charge, double unit, Measurements& record);

  void allow_beside(double density) { square_.raise_quantum(unit_ * (2 * std::abs(density) - unit_)); }

 private:
  double unit_;
  Observable& square_;
};

/// Keeps the quanta of the condensate and the susceptibility, and of their plain averages.
class RareMesons {
 public:
  /// Which lines the chain could miss.
  struct Missed {
    bool holes = true;
    bool loops = true;
  };

  /// Those four have been declared. `loops_move` is whether they do while the mesonic worm is open.
  RareMesons(const Covering& covering, double mass, bool loops_move, Missed missed, Measurements& record);

  /// After each measured pass.
  void allow_for_hole() {
    if (missed_.holes && covering_.is_full()) raise_to_hole();
  }

  /// After a measured pass with a MonomerControl, which leaves so little noise that one rare loop around time
  /// could outweigh it. `density` is that of the monomers on the slots of the `free_sites`.
  void allow_for_loop(double density, double free_sites);

 private:
  void raise_to_hole();

  const Covering& covering_;
  double mass_;
  bool loops_move_;
  Missed missed_;
  Observable& condensate_;
  Observable& condensate_abs_;
  Observable& susceptibility_;
  Observable& susceptibility_abs_;
};

}  // namespace mdp::internal
