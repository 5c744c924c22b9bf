#include "gauge/hmc/topology.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "gauge/colour_matrix.hpp"
#include "gauge/instanton.hpp"
#include "gauge/plane.hpp"
#include "gauge/u1_twist.hpp"

namespace mdp::internal::hmc {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;

/// The plaquette that leaves `site` in the first direction, and then turns to the second.
ColourMatrix leaf(const Torus& torus, const MatrixField& links, Site site, Direction first,
                  Direction second) {
  ColourMatrix path = ColourMatrix::Identity(links.colours(), links.colours());
  for (const Direction step : {first, second, opposite(first), opposite(second)}) {
    ColourMatrix link = matrix_at(links, torus.link(site, step));
    if (orientation(step) < 0) link.adjointInPlace();
    path = ColourMatrix(path.lazyProduct(link));
    site = torus.neighbour(site, step);
  }
  return path;
}

/// i F_μν
ColourMatrix clover(const Torus& torus, const MatrixField& links, Site site, int mu, int nu) {
  const ColourMatrix sum = leaf(torus, links, site, forward(mu), forward(nu)) +
                           leaf(torus, links, site, forward(nu), backward(mu)) +
                           leaf(torus, links, site, backward(mu), backward(nu)) +
                           leaf(torus, links, site, backward(nu), forward(mu));
  return (sum - sum.adjoint()) / 8;
}

}  // namespace

std::vector<int> plane_fluxes(const Torus& torus, const MatrixField& links) {
  std::vector<double> angles;
  for (std::size_t x = 0; x < torus.volume(); ++x) {
    for (int axis = 0; axis < torus.dimensions(); ++axis)
      angles.push_back(std::arg(determinant(matrix_at(links, {x, axis}))));
  }
  const auto angle = [&](Site site, int axis) { return angles[site.index() * torus.dimensions() + axis]; };
  std::vector<int> fluxes;
  for (const Plane& plane : planes_of(torus.dimensions())) {
    const int mu = plane.mu;
    const int nu = plane.nu;
    double turns = 0;
    torus.for_each_site([&](Site x) {
      const double around = angle(x, mu) + angle(torus.neighbour(x, forward(mu)), nu) -
                            angle(torus.neighbour(x, forward(nu)), mu) - angle(x, nu);
      turns += std::round(around / kFullTurn);
    });
    fluxes.push_back(static_cast<int>(
        std::lround(-turns * torus.extent(mu) * torus.extent(nu) / static_cast<double>(torus.volume()))));
  }
  return fluxes;
}

double instanton_number(const Torus& torus, const MatrixField& links) {
  constexpr std::array<std::array<int, 4>, 3> kEvenOrders = {{{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}}};
  double sum = 0;
  torus.for_each_site([&](Site site) {
    for (const auto& axes : kEvenOrders) {
      const ColourMatrix first = clover(torus, links, site, axes[0], axes[1]);
      sum -= first.lazyProduct(clover(torus, links, site, axes[2], axes[3])).trace().real();
    }
  });
  return sum / (kFullTurn * kFullTurn);
}

void turn_loops(const Torus& torus, int axis, double turns, MatrixField& links) {
  const Complex phase = std::polar(1.0, kFullTurn * turns);
  torus.for_each_site([&](Site site) {
    if (torus.wraps(site, forward(axis))) matrix_at(links, {site.index(), axis}) *= phase;
  });
}

void twist(const Torus& torus, Group group, Stream& stream, MatrixField& links) {
  if (group.colours == 1) {
    const ComplexField phases = random_twist(torus, stream);
    for (std::size_t x = 0; x < torus.volume(); ++x) {
      for (int axis = 0; axis < torus.dimensions(); ++axis) *links.matrix(x, axis) *= phases.get({x, axis});
    }
  } else if (!group.special && torus.dimensions() == 2 && stream.below(2) == 0) {
    add_instanton(torus, stream, links);
  } else {
    const double turns =
        group.special ? (1.0 + stream.below(group.colours - 1)) / group.colours : stream.uniform();
    turn_loops(torus, stream.below(torus.dimensions()), turns, links);
  }
}

}  // namespace mdp::internal::hmc
