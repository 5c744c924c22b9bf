#include "methods/expansion/expanded_point.hpp"

#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "methods/expansion/continued_ladder.hpp"
#include "methods/expansion/signs.hpp"

namespace mdp::internal {
namespace {

bool has_lost_sign(const PointResult& run) { return !run.observables.at("delta_f").error; }

bool diverges(const PointResult& ladder) {
  return std::any_of(ladder.diagnostics.begin(), ladder.diagnostics.end(), [](const Diagnostic& found) {
    return found.code == kExpansionDiverges || found.code == kBothPhases;
  });
}

/// One way serves for all observables, so that none is chosen for a lucky error. The direct average has no
/// truncation, and so also wins where the two disagree.
bool is_better(const PointResult& direct, const PointResult& ladder) {
  constexpr double kDisagreement = 4;
  if (has_lost_sign(direct)) return false;
  if (has_lost_sign(ladder) || diverges(ladder)) return true;
  double log_of_errors = 0;
  for (const auto& [name, evidence] : ladder.expansion.value().observables) {
    if (!direct.observables.contains(name)) continue;
    const Estimate& first = direct.observables.at(name);
    const Estimate& second = ladder.observables.at(name);
    if (!(first.error > 0 && second.error > 0) || first.is_bound || second.is_bound) continue;
    if (std::abs(*first.mean - *second.mean) > kDisagreement * std::hypot(*first.error, *second.error))
      return true;
    log_of_errors += std::log(*first.error / *second.error);
  }
  return log_of_errors <= 0;
}

/// With the carriers that the point's own chains have counted. Their sign-weighted numbers need the ladder.
PointResult taken_directly(PointResult direct, const PointResult& own,
                           const std::optional<PointResult>& ladder) {
  direct.expansion = ladder ? ladder->expansion : own.expansion;
  Expansion& expansion = direct.expansion.value();
  expansion.way = "direct";
  if (!ladder) {
    expansion.observables.clear();
    for (auto& entry : expansion.carriers_by_size) entry.second.weighted = {};
    for (auto& entry : expansion.carriers_by_kind) entry.second.weighted = {};
  }
  add_log_sign(direct);
  if (has_giant_carriers(own)) blame_large_carriers(direct);
  return direct;
}

}  // namespace

PointResult ExpandedPoint::assemble(const TaskResults& results) const {
  const PointResult& first = results[own][0];
  if (first.sweeps == 0) return first;
  std::map<double, const PointResult*> others;
  for (const auto& [fugacity, task] : rungs) others[fugacity] = results[task].data();
  PointResult point = continue_ladder(first, others);
  const PointResult* const unexpanded = direct ? results[*direct].data() : nullptr;
  if (unexpanded != nullptr && unexpanded->sweeps > 0 && (rungs.empty() || is_better(*unexpanded, point)))
    point = taken_directly(*unexpanded, first, rungs.empty() ? std::nullopt : std::optional(point));

  point.parameters = first.parameters;
  point.parameters.numbers.erase(kFugacity);
  point.seconds = first.seconds;
  point.thermalization_seconds = first.thermalization_seconds;
  point.partial = first.partial || (rungs.empty() && !direct);
  const auto add = [&](const PointResult& run) {
    point.seconds += run.seconds;
    point.thermalization_seconds += run.thermalization_seconds;
    point.partial = point.partial || run.partial;
  };
  for (const auto& entry : others) add(*entry.second);
  if (unexpanded != nullptr) add(*unexpanded);
  return point;
}

}  // namespace mdp::internal
