#pragma once

#include <vector>

namespace mdp::internal {

/// The plaquettes of one orientation, μ < ν, and the components that hold their Q and R.
struct Plane {
  int mu;
  int nu;
  int q;
  int r_mu;  ///< R_μν
  int r_nu;  ///< R_νμ
};

constexpr int auxiliaries_per_site(int dimensions) { return 3 * dimensions * (dimensions - 1) / 2; }

inline std::vector<Plane> planes_of(int dimensions) {
  std::vector<Plane> planes;
  for (int mu = 0; mu < dimensions; ++mu) {
    for (int nu = mu + 1; nu < dimensions; ++nu) {
      const int first = 3 * static_cast<int>(planes.size());
      planes.push_back({mu, nu, first, first + 1, first + 2});
    }
  }
  return planes;
}

}  // namespace mdp::internal
