#include "models/qcd/tensors/star.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mdp::internal::qcd {
namespace {

int charge_of(const LinkFlux::Factor& factor, Group group) {
  const Weight highest = factor.irrep.highest_weight(group.colours);
  const int boxes = std::accumulate(highest.begin(), highest.end(), 0) -
                    (group.special ? group.colours * highest[group.colours / 2] : 0);
  return factor.is_conjugate ? -boxes : boxes;
}

}  // namespace

void LinkFlux::add(Factor factor, Group group) {
  factor.charge = static_cast<std::int16_t>(charge_of(factor, group));
  auto place = factors.end();
  while (place != factors.begin() && place[-1].charge < factor.charge) --place;
  factors.insert(place, factor);
}

std::size_t LinkFlux::hash() const {
  Fingerprint print;
  for (const Factor& factor : factors) print.add(2ULL * factor.irrep.code() + (factor.is_conjugate ? 1 : 0));
  return print.low;
}

void Star::decide(Direction direction, LinkState state) {
  if (state.is_frozen(has_flux(direction))) {
    links[direction] = state;
  } else {
    taken += state.along;
  }
}

void Star::set_open_corner(Irrep irrep, double growth) {
  const Corner corner{static_cast<std::uint8_t>(std::min(in, out)),
                      static_cast<std::uint8_t>(std::max(in, out)), false, irrep};
  auto place = std::find_if(corners.begin(), corners.end(),
                            [&](const Corner& other) { return other.rank() >= corner.rank(); });
  if (place != corners.end() && place->rank() == corner.rank()) place = corners.erase(place);
  if (!irrep.is_trivial()) corners.insert(place, corner);
  dimension = std::round(dimension * growth);
}

bool Star::has_flux(Direction direction) const {
  return std::any_of(corners.begin(), corners.end(), [&](const Corner& corner) {
    return corner.first == direction || corner.second == direction;
  });
}

LinkFlux Star::flux_on(Direction direction, Group group) const {
  LinkFlux flux;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const auto [first, second, is_static, irrep] = corners[i];
    if (first != direction && second != direction) continue;
    // A plaquette μ < ν runs along its first link in μ and against its first in ν, and oppositely on their
    // parallel partners.
    const Direction other = first + second - direction;
    const bool is_conjugate = is_static ? (direction == second) != (orientation(direction) > 0)
                                        : (axis_of(direction) > axis_of(other)) != (orientation(other) < 0);
    flux.add({irrep, is_conjugate, static_cast<std::uint8_t>(i)}, group);
  }
  return flux;
}

}  // namespace mdp::internal::qcd
