#pragma once

#include "chain/pass.hpp"
#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal {

/// The number n of the Fugacity, as a sign-weighted observable. It is λ ∂ln Z/∂λ.
inline constexpr const char* kNegativeCarriers = "negative_carriers";

/// Lists the estimators of n, and of the carriers by size and kind. Nothing if `fugacity` is null.
void add_carrier_census(Fugacity* fugacity, const Parameters& point, const Torus& torus, Pass& pass,
                        Measurements& record);

}  // namespace mdp::internal
