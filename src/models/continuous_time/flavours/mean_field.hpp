#pragma once

#include "mdp/parameters.hpp"

// What one site with two flavours tells of the lattice without any sampling.
namespace mdp::internal::continuous_time {

/// ln of the sum over the states of a site without hops.
double log_lone_weight(const Parameters& point);

/// The phase with the highest pressure in mean-field theory. Its condensate may lie in both flavours, in one,
/// or in the charged pions.
struct MeanField {
  explicit MeanField(const Parameters& point);

  double density = 0;   ///< of the baryons
  double minority = 0;  ///< the share of the sites that lack the commonest baryon number
};

}  // namespace mdp::internal::continuous_time
