#pragma once

#include <cstdint>

#include "core/archive.hpp"

namespace mdp::internal {

/// What the mesonic worms of one pass, at fixed loops, say about the flows that change the number n of
/// monomers.
///
/// An open worm's head counts as a monomer. For each n, worms open at a monomer of a closed configuration
/// with n as often as heads with n turn into one. And they open at a dimer with n − 2 as often as heads with
/// n absorb a monomer. Each flow is counted by its probability, whether or not it took place.
struct MonomerFlows {
  /// Attempts to open a worm, from a closed configuration.
  void add_attempts(std::int64_t count, std::int64_t monomers) {
    closed.add(static_cast<double>(count), static_cast<double>(monomers - origin));
  }
  /// `absorption` sums, over the steps, the probability that a hop would absorb a monomer.
  void add_worm(std::int64_t steps, double absorption, std::int64_t monomers) {
    const auto excess = static_cast<double>(monomers - origin);
    open.add(static_cast<double>(steps), excess);
    absorbing.add(absorption, excess);
  }

  /// Σ w, Σ w δ and Σ w δ², where δ = n − origin.
  struct Moments {
    double zeroth = 0;
    double first = 0;
    double second = 0;

    void add(double weight, double excess) {
      zeroth += weight;
      first += weight * excess;
      second += weight * excess * excess;
    }
  };

  std::int64_t origin = 0;    ///< any number near n
  double slots = 0;           ///< that hold monomers or movable dimers
  double closing_rate = 0;    ///< the monomers that one step stands for, by the first flow
  double absorbing_rate = 0;  ///< the dimers' slots that one absorption stands for, by the second
  Moments closed{};
  Moments open{};
  Moments absorbing{};
};

/// Control variates for n and n (n − 1): multiples of the differences between opposite MonomerFlows.
///
/// The differences have mean 0 for every n and all loops, so no choice of the multiples biases anything. They
/// are chosen to make the control the expected return of n to its mean, which cancels the slow fluctuation of
/// n, and so that the number and the lengths of the worms cancel too. That takes two properties of the
/// ensemble, which thermalization learns. docs/strong-coupling.md has the equations.
class MonomerControl {
 public:
  /// To be added to the sums of n and of n (n − 1) over the attempts.
  struct Corrections {
    double monomers;
    double pairs;
  };

  /// The share ρ of the movable slots that hold monomers, or 0 before anything has been learned.
  [[nodiscard]] double density() const { return seen_slots_ > 0 ? seen_monomers_ / seen_slots_ : 0; }
  /// Whether that many movable slots hold enough monomers. A few are better measured by the open worm alone.
  [[nodiscard]] bool applies_to(double slots) const;
  /// Each of the other `flavours` pairs its monomers with these, and leaves their fluctuation to this
  /// control.
  [[nodiscard]] Corrections corrections(const MonomerFlows& flows, double flavours) const;

  /// For thermalization only. `monomers` is the best estimate of that pass: at small mass, a count would stay
  /// at 0 for hundreds of passes.
  void learn(const MonomerFlows& flows, double monomers);
  void archive(const Archive& archive);

 private:
  /// d ln(absorption)/d ln n: 1 where a head meets any monomer alike, and 0 where it is bound to its tail.
  [[nodiscard]] double exponent() const;

  double passes_ = 0;
  double seen_monomers_ = 0;
  double seen_slots_ = 0;
  // The regression of a step's absorption on the density at that step.
  double seen_steps_ = 0;
  double mean_density_ = 0;
  double mean_absorption_ = 0;
  double density_squares_ = 0;
  double cross_products_ = 0;
};

}  // namespace mdp::internal
