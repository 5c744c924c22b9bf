#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "models/qcd/strip_solver/weights.hpp"

// The gauge-invariant states on a circle of two sites, by their labels, and which of them are kept.
namespace mdp::internal::qcd::transfer {

/// Of each colour: mode 2x is ψ(x) on one slice, and mode 2x + 1 is ψ(x) on the slice before.
inline constexpr int kModes = 4;
/// A sector holds N times 0 to kModes quarks. It has 2 baryons less one for each N of them.
inline constexpr int kSectors = kModes + 1;
inline constexpr int kVacuumSector = kModes / 2;

/// The ways for a site to absorb the difference of its links, with so many quarks in each of its two modes.
struct Junction {
  std::array<int, 2> quarks;
  int multiplicity;
};

/// The states in which link x, from site x to the other, has irreps[x]: one for each pair of ways.
struct Network {
  std::array<Weight, 2> irreps;
  std::array<std::vector<Junction>, 2> junctions;
  double weight;  ///< of the two plaquettes that lead to the next slice, over a_0²
  double slope;   ///< the same for their derivative by β
};

struct Basis {
  Group group;
  std::vector<Network> networks;
  std::array<std::size_t, kSectors> states;
  double log_plaquette;  ///< ln a_0
};

inline int sector_of(const Junction& first, const Junction& second, Group group) {
  return (first.quarks[0] + first.quarks[1] + second.quarks[0] + second.quarks[1]) / group.colours;
}

/// The networks whose estimated share in a trace over `length` slices, or in its derivative by β, is above
/// `cutoff`, or above down to a tenth of it at small β. Nothing if a sector would exceed `most_states`.
std::optional<Basis> choose_basis(Group group, double beta, int length, double cutoff,
                                  std::size_t most_states);

}  // namespace mdp::internal::qcd::transfer
