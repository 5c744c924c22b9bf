#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mdp/parameters.hpp"
#include "quarks/covering.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// ⟨ψ̄ψ ψ̄ψ⟩ between time slices. The open worm's head is one source, and each other monomer is the second, so
/// the sum over all slices is the susceptibility. The pion's correlator has a minus sign within a sublattice.
class MesonCorrelator {
 public:
  MesonCorrelator(const Covering& covering, Measurements& record);

  void begin_pass();
  /// After the worm has opened from `start`, if it has.
  void open(Site start, Site head);
  /// For each step: where the head was, and the step's weight times the sign.
  void visit(Site head, double weight) {
    const int slice = covering_.torus().coordinate(head, covering_.torus().time_axis());
    visits_[slice] += weight;
  }
  /// Pairs the head's visits so far with the other monomers, as closing does.
  void pair_visits(Site head);
  /// Around a move of the monomers on those sites, which may also move the head: with −1 before it, and +1
  /// after.
  void follow(std::span<const Site> sites, Site head, int change);
  void close(const MesonWorm& worm);
  /// Records what has been paired since the last call. `sign` is the sum over the worms that closed.
  void end_pass(std::int64_t worms, double sign);

 private:
  void count(Site site, int monomers);

  const Covering& covering_;
  int slices_;
  std::array<std::vector<double>, 2> monomers_;  // by sublattice and slice, without the head
  std::int64_t monomers_while_open_ = 0;
  std::vector<double> visits_;
  std::array<std::vector<double>, 2> sums_;  // on the head's sublattice and on the other, by distance
  std::vector<std::array<Observable*, 2>> observables_;
};

}  // namespace mdp::internal
