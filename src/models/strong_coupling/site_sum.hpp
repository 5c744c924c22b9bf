#pragma once

#include "mdp/parameters.hpp"
#include "models/strong_coupling/probes.hpp"
#include "quarks/exact/sums.hpp"

namespace mdp::internal::strong_coupling {

/// Integrates the sites out one at a time.
exact::Sums sum_over_sites(const Parameters& point);
/// Z alone, with its derivatives by the probe's source.
exact::Jet sum_with_probe(const Parameters& point, const Probe& probe);
/// The entries of the table that those two need.
double table_size(const Parameters& point);

}  // namespace mdp::internal::strong_coupling
