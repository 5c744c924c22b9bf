#include "estimates/totals.hpp"

#include <algorithm>

#include "estimates/rare_events.hpp"

namespace mdp::internal {

Declarations observables_of(const ChainRecords& chains) {
  Declarations all;
  for (const Measurements* chain : chains) {
    for (const auto& [name, own] : chain->observables()) {
      DeclaredObservable& declared = all.try_emplace(name, DeclaredObservable{own.weighting()}).first->second;
      declared.quantum = std::max(declared.quantum, own.quantum());
      declared.sweeps += chain->sweeps() - own.missed_sweeps();
    }
  }
  share_quanta_with_plain_averages(all);
  return all;
}

PointResult totals_of(const Parameters& point, const ChainRecords& chains) {
  PointResult result;
  result.parameters = point;
  for (const Measurements* chain : chains) {
    result.sweeps += chain->sweeps();
    result.thermalization_sweeps += chain->thermalization_sweeps();
    result.inherited_sweeps += chain->inherited_sweeps();
    for (const auto& [name, move] : chain->moves()) {
      result.moves[name].attempts += move.attempts;
      result.moves[name].accepted += move.accepted;
      result.sweeps_of_moves[name] += chain->sweeps_of_move(name);
    }
  }
  std::erase_if(result.sweeps_of_moves, [&](const auto& entry) { return entry.second == result.sweeps; });
  return result;
}

void note_sweeps(const std::string& observable, std::uint64_t sweeps, PointResult& result) {
  if (sweeps < result.sweeps) result.sweeps_of_observables[observable] = sweeps;
}

}  // namespace mdp::internal
