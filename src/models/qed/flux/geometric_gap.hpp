#pragma once

#include <cmath>
#include <cstdint>

#include "core/stream.hpp"

namespace mdp::internal::qed {

/// The number of failures before the next success, in independent trials of that probability.
inline std::int64_t geometric_gap(double probability, Stream& stream) {
  constexpr double kNever = 1e18;
  if (probability <= 0) return static_cast<std::int64_t>(kNever);
  const double gap = std::log(1 - stream.uniform()) / std::log1p(-probability);
  return static_cast<std::int64_t>(gap < kNever ? gap : kNever);
}

}  // namespace mdp::internal::qed
