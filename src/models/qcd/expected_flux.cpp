#include "models/qcd/expected_flux.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/point.hpp"
#include "gauge/couplings.hpp"
#include "models/qcd/tensors/character_expansion.hpp"

namespace mdp::internal::qcd {
namespace {

constexpr double kExcitedPerWeight = 0.1;  // with light quarks
constexpr double kStiff = 0.02;            // the weight of two steps aside, below which they are rare

/// One plaquette in the fundamental irrep.
struct Face {
  Face(const Parameters& point, bool is_temporal) {
    CharacterExpansion expansion(point.group, plaquette_coupling(point, is_temporal));
    const CharacterExpansion::Term& term = expansion[Irrep::fundamental(point.group)];
    const auto dimensions = static_cast<double>(point.lattice.size());
    weight = term.weight / point.group.colours;
    effect = std::abs(term.plaquette + term.plaquette_from_trivial - expansion[{}].plaquette) /
             (static_cast<double>(volume_of(point)) * dimensions * (dimensions - 1) / 2);
  }

  double weight;  // a_f/(N a_0)
  double effect;  // on the mean plaquette
};

double hop_along(const Parameters& point, int axis) {
  return axis + 1 == static_cast<int>(point.lattice.size()) ? point.gamma : 1;
}

/// The factor that a quark on a straight line loses on each site. Mesons across the line act as a mass.
double cost_of_step(const Parameters& point, int axis) {
  double square = point.mass * point.mass;
  for (int other = 0; other < static_cast<int>(point.lattice.size()); ++other)
    square += other == axis ? 0 : std::pow(hop_along(point, other), 2) / 4;
  return std::sqrt(square) + std::sqrt(square + std::pow(hop_along(point, axis), 2));
}

}  // namespace

// A lone line has the weight det(1 + hP) det(1 + h′P†), whose term with k quarks and l antiquarks is a
// singlet if k − l is 0, or for SU(N) a multiple of N.
double static_trace(const Parameters& point, int axis, int charge) {
  const int colours = point.group.colours;
  const double length = point.lattice[axis];
  const double hops = length * std::log(hop_along(point, axis) / cost_of_step(point, axis));
  const bool feels_mu = point.group.special && axis + 1 == static_cast<int>(point.lattice.size());
  const double fugacity = feels_mu ? length * point.mu : 0;
  const double unit = colours * std::max(hops + std::abs(fugacity), 0.0);
  const auto sum_with = [&](int given) {
    double sum = 0;
    for (int k = 0; k <= colours; ++k) {
      for (int l = 0; l <= colours; ++l) {
        if (point.group.special ? (k - l + given) % colours == 0 : k - l + given == 0)
          sum += std::exp((k + l) * hops + (k - l) * fugacity - unit);
      }
    }
    return sum;
  };
  return sum_with(charge) / sum_with(0);
}

ExpectedFlux::ExpectedFlux(const Parameters& point) {
  const auto dimensions = static_cast<int>(point.lattice.size());
  const auto volume = static_cast<double>(volume_of(point));
  const std::array faces = {Face(point, false), Face(point, true)};
  // Of either orientation, and at most one in each place.
  const auto in_places = [](double places, double weight) { return places * std::min(2 * weight, 1.0); };
  for (int nu = 1; nu < dimensions; ++nu) {
    const bool is_temporal = nu + 1 == dimensions;
    const Face& face = faces[is_temporal ? 1 : 0];
    for (int mu = 0; mu < nu; ++mu) {
      excited += volume * std::min(kExcitedPerWeight * face.weight, 1.0);
      const double area = 1.0 * point.lattice[mu] * point.lattice[nu];
      planes.add(in_places(volume / area, std::pow(face.weight, area)), area * face.effect);
      for (const int axis : {mu, nu}) {
        const double length = point.lattice[axis];
        const double edges = static_trace(point, axis, 1) * static_trace(point, axis, -1);
        const double number = in_places(volume / length, std::pow(face.weight, length) * edges);
        strips.add(number, length * face.effect);
        if (std::pow(hop_along(point, mu + nu - axis) / cost_of_step(point, axis), 2) < kStiff)
          stiff_strips += number;
      }
      // A cube has mu and nu as its two highest axes in this many ways.
      const double sides = std::pow(face.weight, 4);
      cubes.add(in_places(mu * volume, std::pow(point.group.colours * faces[0].weight, 2) * sides),
                2 * faces[0].effect + 4 * face.effect);
      const double length = point.lattice[nu];
      if (is_temporal)
        tubes.add(in_places(mu * volume / length, std::pow(sides, length)), 4 * length * face.effect);
    }
  }
}

}  // namespace mdp::internal::qcd
