#include "gauge/u1_twist.hpp"

#include <numbers>

namespace mdp::internal {

ComplexField random_twist(const Torus& torus, Stream& stream) {
  constexpr double kTurn = 2 * std::numbers::pi;
  const int dimensions = torus.dimensions();

  const int mu = stream.below(dimensions);
  const int nu = (mu + 1 + stream.below(dimensions - 1)) % dimensions;
  const bool adds_flux = stream.below(2) == 0;
  const double flux = adds_flux ? kTurn * (2 * stream.below(2) - 1) / torus.extent(nu) : 0;
  const double rotation = adds_flux ? 0 : kTurn * stream.uniform();

  ComplexField twist(torus.volume(), dimensions);
  torus.for_each_site([&](Site site) {
    for (int axis = 0; axis < dimensions; ++axis) twist.set(axis, site.index(), 1);
    twist.set(nu, site.index(), std::polar(1.0, flux * torus.coordinate(site, mu) / torus.extent(mu)));
    if (torus.wraps(site, forward(mu))) {
      twist.set(mu, site.index(), std::polar(1.0, rotation - flux * torus.coordinate(site, nu)));
    }
  });
  return twist;
}

}  // namespace mdp::internal
