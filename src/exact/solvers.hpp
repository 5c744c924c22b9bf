#pragma once

#include <cstddef>

#include "exact/jet.hpp"
#include "exact/probes.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::exact {

/// Z and Z_abs, both over exp(log_scale).
struct Sums {
  Jet with_signs;
  Jet absolute;
  double log_scale = 0;
  double plaquettes = 0;  ///< ∂Z/∂β, for QED
};

/// Integrates the sites out one at a time.
Sums sum_strong_coupling(const Parameters& point);
/// Z alone, with its derivatives by the probe's source.
Jet probe_strong_coupling(const Parameters& point, const Probe& probe);
/// The entries of the table that sum_strong_coupling needs.
double strong_coupling_table_size(const Parameters& point);

/// Lists all fluxes of a two-dimensional lattice.
Sums sum_flux_qed(const Parameters& point);

}  // namespace mdp::internal::exact
