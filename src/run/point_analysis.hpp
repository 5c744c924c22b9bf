#pragma once

#include <vector>

#include "io/saved_chain.hpp"
#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "models/measurements.hpp"

namespace mdp::internal {

struct ChainOutcome {
  Measurements measurements;
  ChainProgress progress;
};

/// The estimates and warnings of one point, from all its chains.
PointResult analyse_point(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains);

/// The same for one observable alone.
PointResult analyse_one(const Parameters& parameters, const std::vector<const ChainOutcome*>& chains,
                        const std::string& observable);

}  // namespace mdp::internal
