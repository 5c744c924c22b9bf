#pragma once

#include <string_view>
#include <vector>

namespace mdp::internal {

/// The observables that a word of the key "measure" adds, in the order in which to print them. A name that
/// ends in an underscore stands for that name with any number after it.
inline std::vector<std::string_view> measured_observables(std::string_view word) {
  if (word == "hops")
    return {"spatial_dimers", "temporal_dimers", "spatial_baryon_hops", "temporal_baryon_hops",
            "gamma_derivative"};
  if (word == "helicity")
    return {"helicity_modulus", "temporal_charge_variance", "spatial_charge_variance",
            "charge_variance_ratio"};
  if (word == "correlator") return {"pion_mass", "effective_pion_mass_", "pion_correlator_", "correlator_"};
  return {};
}

}  // namespace mdp::internal
