#include "chain/chain_kind.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/phase.hpp"
#include "core/point.hpp"
#include "estimates/diagnostics.hpp"

namespace mdp::internal {
namespace {

/// Every error allows for one visit to a rare state, and so covers a few.
constexpr double kCoveredVisits = 3;

void check_sector(const MoveSector& sector, double rare_stay, PointResult& result) {
  // An older release may have done without the move.
  const auto count = result.moves.find(std::string(sector.move));
  if (count == result.moves.end() || count->second.accepted >= sector.enough_changes) return;
  const auto passes = static_cast<double>(result.sweeps * passes_per_sweep(volume_of(result.parameters)));
  if (sector.weight(result) < std::min(kCoveredVisits * rare_stay / passes, 1.0)) return;
  result.diagnostics.push_back(
      {std::string(sector.code), sector.observables,
       fmt::format(R"({} changed only {} times ("{}"), though its other states may have weight here. The )"
                   "errors do not include them. {}",
                   sector.states, count->second.accepted, sector.move, sector.remedy)});
}

}  // namespace

void check_result(const ChainKind& kind, PointResult& result, bool is_rung) {
  for (const Check& check : kind.checks) {
    if (check.serves_rungs || !is_rung) check.apply(result);
  }
  for (const MoveSector& sector : kind.sectors) {
    const auto is_measured = [&](const std::string& pattern) {
      return std::any_of(result.observables.begin(), result.observables.end(),
                         [&](const auto& entry) { return names_observable(pattern, entry.first); });
    };
    if (std::any_of(sector.observables.begin(), sector.observables.end(), is_measured))
      check_sector(sector, kind.rules.rare_stay, result);
  }
}

}  // namespace mdp::internal
