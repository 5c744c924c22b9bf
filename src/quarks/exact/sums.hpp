#pragma once

#include <cstddef>
#include <string>

#include "mdp/result.hpp"
#include "quarks/exact/jet.hpp"

// From the sums of a solver with fermions to its observables.
namespace mdp::internal::exact {

/// What any solver may need besides its largest table.
inline constexpr std::size_t kSmallTables = std::size_t{8} << 20;

/// Z and Z_abs, both over exp(log_scale).
struct Sums {
  Jet with_signs;
  Jet absolute;
  double log_scale = 0;
  double plaquettes = 0;  ///< ∂Z/∂β
};

/// Such as [4,4], for messages.
std::string lattice_text(const Parameters& point);
/// Throws an InputError that names the limit.
void require_few_sites(const Parameters& point);

/// With an error of 0; empty if the value is not finite.
Estimate exactly(double value);

/// The partition function, the sign, and the observables that every Jet gives, with and without signs. If Z
/// is lost in rounding, `sums.with_signs` becomes zero and a diagnostic says so.
PointResult result_of(const Parameters& point, Sums& sums);

}  // namespace mdp::internal::exact
