#pragma once

#include "mdp/parameters.hpp"

// Where baryons compete with the vacuum, from the parameters alone.
namespace mdp::internal {

/// The μ above which a lattice full of baryons outweighs the vacuum, in Bethe's estimate.
double onset_of_matter(const Parameters& parameters);
/// ln of the weight of a line in a full lattice over that of one in the vacuum, in the same estimate.
double log_line_excess(const Parameters& parameters, double mu);
/// Whether a run could see both a line of mesons and a baryon. If not, moves between them are wasted.
bool lines_can_change(const Parameters& parameters, double mu);

}  // namespace mdp::internal
