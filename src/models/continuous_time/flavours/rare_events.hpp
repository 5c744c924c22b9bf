#pragma once

#include <functional>

#include "chain/pass.hpp"
#include "models/continuous_time/line_cells.hpp"

// The rare states of two flavours that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::continuous_time {

/// For one twist or one pion more, or a site with another baryon number, after the estimators of a chain.
void allow_for_flavours(const Parameters& point, const LineCells& lines, Measurements& record);

/// For a direct chain of SU(N): lists the counts that check_missed_phases reads.
void add_phase_counts(const Parameters& point, std::function<double()> density, Pass& pass,
                      Measurements& record);

/// A Check of direct chains. Cold matter has up to three phases, with 0, 1 or 2 baryons on every site. It
/// warns of a chain that is stuck in one of them, or that may have missed lasting baryons or holes.
void check_missed_phases(PointResult& result);

}  // namespace mdp::internal::continuous_time
