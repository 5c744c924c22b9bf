#pragma once

#include <cstdint>
#include <vector>

#include "core/torus.hpp"

namespace mdp::internal::continuous_time {

/// The component of the spins that their levels count.
enum class Basis { kZ, kX };

/// An event that changes the level of a site, and unless it is a monomer also that of a neighbour.
struct Kink {
  std::int64_t time;  ///< in ticks, within its slab
  Site site;
  std::uint32_t slab;
  std::int8_t kind;  ///< as that of an Event
  std::int8_t change;
  std::int8_t partner_change;
};

/// A configuration as one list in the order of time.
struct History {
  Basis basis = Basis::kZ;
  std::vector<std::int8_t> baryons;
  std::vector<std::uint8_t> levels;  ///< at time 0
  std::vector<Kink> kinks;
};

}  // namespace mdp::internal::continuous_time
