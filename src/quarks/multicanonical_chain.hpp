#pragma once

#include "chain/chain_kind.hpp"
#include "quarks/gauge_sector.hpp"

namespace mdp::internal {

/// Quarks at all baryon numbers at once. The chain does not depend on μ: it measures each baryon number's
/// weight and averages, and methods/reweighting.hpp sums them for any μ.
ChainKind multicanonical_quark_chain(const Parameters& point, GaugeSector::Make make_gauge = nullptr);

/// For MulticanonicalOption.
double reference_mu(const Parameters& point);

}  // namespace mdp::internal
