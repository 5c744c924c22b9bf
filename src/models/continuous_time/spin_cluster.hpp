#pragma once

#include <map>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal::continuous_time {

/// The thermal averages of the spins on some of the lattice's sites.
struct SpinCluster {
  /// Bit x of `sites` says whether site x has a spin.
  SpinCluster(const Parameters& point, unsigned sites);

  double log_weight = 0;
  /// By the name of the observable that they add up to, and normalised to the whole lattice.
  std::map<std::string, double> means;
};

}  // namespace mdp::internal::continuous_time
