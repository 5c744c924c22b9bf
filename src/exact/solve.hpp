#pragma once

#include <cstddef>

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

namespace mdp::internal::exact {

/// The memory that a point needs. Throws an InputError that names the limit if it cannot be solved.
std::size_t bytes_to_solve(const Parameters& point);

/// The observables by enumeration, with errors of 0.
PointResult solve(const Parameters& point);

}  // namespace mdp::internal::exact
