#pragma once

#include <cstdint>

#include "chain/measure.hpp"
#include "quarks/covering.hpp"
#include "quarks/measures/chiral_currents.hpp"

namespace mdp::internal {

/// The chiral currents of a covering at m = 0.
///
/// Quarks cross each link 2k + N|b| times, and without monomers 2N times at each site. With the sublattice's
/// sign that is twice a conserved current.
class HelicityModulus final : public Measure {
 public:
  HelicityModulus(const Covering& covering, const Parameters& point, Measurements& record)
      : covering_(covering), currents_(point, record) {}

  void take(int sign) override { currents_.add(values(), sign); }

  [[nodiscard]] ChiralCurrents::Values values() const {
    const Torus& torus = covering_.torus();
    std::array<std::int64_t, kMaxDimensions> twice{};
    torus.for_each_site([&](Site site) {
      const int sublattice = 1 - 2 * torus.sublattice(site);
      for (int axis = 0; axis < torus.dimensions(); ++axis) {
        // Those that leave along a link from either end. The other end has the other sign.
        twice[axis] +=
            sublattice * (covering_.quarks(site, forward(axis)) - covering_.quarks(site, backward(axis)));
      }
    });
    ChiralCurrents::Currents currents{};
    for (int axis = 0; axis < torus.dimensions(); ++axis)
      currents[axis] = static_cast<double>(twice[axis]) / 2;
    return currents_.values_of(currents, currents[torus.time_axis()] / torus.extents().back());
  }

 private:
  const Covering& covering_;
  ChiralCurrents currents_;
};

}  // namespace mdp::internal
