#pragma once

#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "models/continuous_time/line_cells.hpp"
#include "series/measurements.hpp"

// The rare states of world lines that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::continuous_time {

/// In passes.
inline constexpr double kRareSpinStay = 16;

/// For one hop more, or a spin in place of a baryon, after the estimators of a chain.
void allow_for_spins(const Parameters& point, const LineCells& lines, Measurements& record);

/// In a full lattice a lone spin is replaced at once, but neighbours that hop between them last. They come
/// only when two lone spins meet. `onset` is the μ at which the lattice fills.
bool may_miss_bound_holes(const PointResult& result, double onset);

/// A Check of direct chains: warns of one that is stuck in a phase, or that may have missed lasting baryons
/// or holes.
void check_missed_sites(PointResult& result);

}  // namespace mdp::internal::continuous_time
