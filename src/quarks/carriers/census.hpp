#pragma once

#include "chain/pass.hpp"
#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal {

/// The number n of the Fugacity, as a sign-weighted observable. It is λ ∂ln Z/∂λ.
inline constexpr const char* kNegativeCarriers = "negative_carriers";

/// The negative carriers of more than half the largest small size, as a plain average.
inline constexpr const char* kLargeCarriers = "large_carriers_abs";
/// With more of those in a configuration, the sizes do not fall off before the lattice ends, and the terms of
/// a series say nothing of its rest. On free fermions, values go wrong from about 0.25 on.
inline constexpr double kMostLargeCarriers = 0.1;

/// A look at all carriers costs about a tenth of a sweep.
inline constexpr std::uint64_t kSweepsPerCensus = 4;

// Both do nothing if `fugacity` is null.

/// Lists the estimators of those two, and of the carriers by size and kind.
void add_carrier_census(Fugacity* fugacity, const Parameters& point, const Torus& torus, Pass& pass,
                        Measurements& record);
/// For a multicanonical chain: the large carriers alone.
void add_large_carriers(Fugacity* fugacity, Pass& pass, Measurements& record);

}  // namespace mdp::internal
