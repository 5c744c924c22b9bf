#include "models/qcd/tensors/star.hpp"

#include <algorithm>
#include <bit>

namespace mdp::internal::qcd {
namespace {

constexpr std::uint64_t mixed(std::uint64_t hash, std::uint64_t word) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return std::rotl((hash ^ word) * kGoldenRatio, 29);
}

}  // namespace

std::size_t LinkFlux::hash() const {
  std::uint64_t hash = 0;
  for (const auto& [irrep, is_conjugate] : factors)
    hash = mixed(hash, 2ULL * irrep.code() + (is_conjugate ? 1 : 0));
  return hash;
}

std::size_t Star::hash() const {
  std::uint64_t hash = kMaxDirections * (in + 1ULL) + out;
  for (const std::uint64_t word : std::bit_cast<std::array<std::uint64_t, 4>>(links))
    hash = mixed(hash, word);
  for (const auto& [first, second, irrep] : corners)
    hash = mixed(hash, std::uint64_t{irrep.code()} << 8 | (first * kMaxDirections + second));
  return hash;
}

bool Star::has_flux(Direction direction) const {
  return std::any_of(corners.begin(), corners.end(), [&](const Corner& corner) {
    return corner.first == direction || corner.second == direction;
  });
}

LinkFlux Star::flux_on(Direction direction) const {
  LinkFlux flux;
  for (const auto& [first, second, irrep] : corners) {
    if (first != direction && second != direction) continue;
    // A plaquette μ < ν runs along its first link in μ and against its first in ν, and oppositely on their
    // parallel partners. A Polyakov loop runs along.
    const Direction other = first + second - direction;
    const bool is_conjugate =
        other != opposite(direction) && (axis_of(direction) > axis_of(other)) != (orientation(other) < 0);
    flux.factors.push_back({irrep, is_conjugate});
  }
  return flux;
}

}  // namespace mdp::internal::qcd
