#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "chain/chain.hpp"
#include "chain/move_sector.hpp"
#include "estimates/estimate_rules.hpp"
#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

namespace mdp::internal {

/// What a chain tunes in thermalization.
enum class Tuning {
  kHelps,   ///< only its speed
  kNeeded,  ///< with less than the least thermalization it is of no use, however long it runs
  kShared   ///< needed too, and a point's chains then wait for each other and share Chain::lessons
};

/// What the runner has to plan for.
struct Needs {
  std::size_t bytes_per_site;
  std::uint64_t least_thermalization;  ///< the fewest sweeps that the default gives
  Tuning tuning = Tuning::kHelps;
  double relative_cost = 1;  ///< of a sweep and a site, beside that of other points
};

/// One reason to distrust a result that only the physics can tell.
struct Check {
  /// Adds a diagnostic, or widens an error, if the reason holds.
  void (*apply)(PointResult& result);
  /// Whether it needs only the counts of moves and concerns plain averages, as on an integration's rungs.
  bool serves_rungs = false;
};

/// How one point is sampled.
struct ChainKind {
  /// `index` counts a point's chains from 0, so that they can start differently.
  std::function<std::unique_ptr<Chain>(const Parameters& point, int index, Stream stream)> make;
  Needs needs;
  EstimateRules rules = {};
  std::vector<Check> checks = {};
  std::vector<MoveSector> sectors = {};
};

/// Applies the checks, or those that serve a rung, and warns of each sector that the run may have missed.
void check_result(const ChainKind& kind, PointResult& result, bool is_rung = false);

/// For ChainKind::make, if the chain's constructor takes the same arguments.
template <class Kind>
std::unique_ptr<Chain> make_a(const Parameters& point, int index, Stream stream) {
  return std::make_unique<Kind>(point, index, stream);
}

}  // namespace mdp::internal
