#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "core/torus.hpp"
#include "support/sampling.hpp"

namespace mdp::internal {

/// The μ at which the full lattice weighs as much as all mesons, which are U(N).
inline double level_mu(int colours, const std::vector<int>& lattice, double mass, double gamma) {
  const test::Json mesons = {{"model", "strong-coupling"},
                             {"group", "U(" + std::to_string(colours) + ")"},
                             {"lattice", lattice},
                             {"mass", mass},
                             {"gamma", gamma}};
  const double log_z = *test::solve(mesons).observables.at("log_partition_function").mean;
  return log_z / (colours * static_cast<double>(Torus(lattice).volume())) - std::log(gamma);
}

}  // namespace mdp::internal
