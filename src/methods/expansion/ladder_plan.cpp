#include "methods/expansion/ladder_plan.hpp"

#include <cmath>
#include <memory>

#include "core/point.hpp"
#include "estimates/direct_estimates.hpp"
#include "methods/direct.hpp"
#include "methods/expansion/expanded_point.hpp"
#include "methods/expansion/signs.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/carriers/fugacity.hpp"

namespace mdp::internal {
namespace {

constexpr double kOwnShareOfTime = 1.0 / 3;

// The rungs. Checkpoints know them by these values. At 0 itself, loops could not grow through a negative
// state.
constexpr double kLowest = 0.125;
constexpr double kLow = 0.5;
constexpr double kHigh = 1.5;
constexpr double kHighest = 2;

/// The ladder multiplies errors by about 7, and the direct average by 1 over the sign.
constexpr double kSignForDirect = 0.15;
/// In errors. A direct run that would resolve the sign that well has no truncation, and so may win.
constexpr double kWellResolved = 10;
/// With that many independent samples, a run can afford five rungs.
constexpr double kManySamples = 1000;

/// The two lowest rungs have about equal parts in a continued value's noise, and the others add to them.
constexpr double kRunsPerError = 2;

/// In a timed run, the chains of a rung may be as short as 30 τ_int, and must still thermalize for five.
constexpr int kMeasuringPerThermalizing = 5;

/// Parts of the second round's time.
struct Round {
  std::map<double, double> rungs;
  double direct = 0;
};

Round round_after(const PointResult& own) {
  const Estimate& carriers = own.observables.at(kNegativeCarriers);
  if (!carriers.error || has_giant_carriers(own)) return {{}, 1};
  const double sign = own.observables.at("sign").mean.value_or(0) * std::exp(-2 * *carriers.mean);
  if (sign > kSignForDirect) return {{}, 1};
  double tau_int = carriers.tau_int.value_or(0.5);
  for (const auto& entry : own.expansion.value().observables)
    tau_int = std::max(tau_int, own.observables.at(entry.first).tau_int.value_or(0));
  const double samples = static_cast<double>(own.sweeps) / (2 * tau_int);
  Round round{{{kLowest, 1}}, sign * std::sqrt(samples) > kWellResolved ? 1.0 : 0.0};
  if (samples < kManySamples) {
    round.rungs[kHighest] = 1;
  } else {
    round.rungs.insert({{kLow, 0.5}, {kHigh, 0.3}, {kHighest, 0.4}});
  }
  return round;
}

void add_census(const ChainRecords& chains, bool has_sign, Expansion& expansion) {
  for (const auto& [kind, count] : estimate_counts(chains, &Measurements::carriers, has_sign)) {
    if (kind.length > 0) {
      expansion.carriers_by_size[kind.length] = count;
    } else {
      expansion.carriers_by_kind[kCarrierKindNames.at(kind.winding[0])] = count;
    }
  }
}

/// As a direct run, whose sign is that of the large carriers. Its Expansion names what is to be continued.
std::vector<PointResult> analyse_fugacity(const std::vector<Parameters>& points, const ChainRecords& chains) {
  // The task at λ = 1 is given the study's point, which has no fugacity.
  const Parameters point = at_fugacity(points.front(), fugacity_of(points.front()).value_or(1));
  ChainKind kind = chain_kind_of(point);
  kind.rules.runs_per_error = kRunsPerError;
  PointResult result = estimate_directly(point, chains, kind.rules);
  check_result(kind, result);
  Expansion& expansion = result.expansion.emplace(Expansion{"ladder", Fugacity::largest_small(point)});
  for (const auto& [name, declared] : observables_of(chains)) {
    if (declared.weighting == Weighting::kSigned && name != kNegativeCarriers)
      expansion.observables[name] = {};
  }
  for (const Formula& formula : kind.rules.formulas) expansion.observables[formula.name] = {};
  add_census(chains, result.observables.at(kNegativeCarriers).mean && baryon_angle(point) == 0, expansion);
  return {std::move(result)};
}

std::vector<PointResult> analyse_unexpanded(const std::vector<Parameters>& points,
                                            const ChainRecords& chains) {
  return {direct_result(points.front(), chains)};
}

std::string name_at(const Parameters& point, double fugacity) {
  return "fugacity " + stream_name(at_fugacity(point, fugacity));
}
std::string name_of_direct(const Parameters& point) { return "unexpanded " + stream_name(point); }

/// Runs that are merged may have planned differently, and all that they have is of use.
Round round_of_merged(const Parameters& point, const TaskList& tasks) {
  Round round{{}, tasks.can_have(name_of_direct(point)) ? 1.0 : 0.0};
  for (const double fugacity : {kLowest, kLow, kHigh, kHighest}) {
    if (tasks.can_have(name_at(point, fugacity))) round.rungs[fugacity] = 1;
  }
  return round;
}

void add_round(const Parameters& point, const Round& round, double seconds, int per_thermalizing,
               ExpandedPoint& planned, TaskList& tasks) {
  double parts = round.direct;
  for (const auto& [fugacity, part] : round.rungs) parts += part;
  const auto add = [&](const Parameters& parameters, const std::string& name, Task::Analysis analyse,
                       double part) {
    return tasks.add({.parameters = parameters,
                      .name = name,
                      .analyse = analyse,
                      .seconds = seconds * part / parts,
                      .is_budget = true,
                      .measuring_per_thermalizing = per_thermalizing,
                      .group = name_at(point, 1)});
  };
  for (const auto& [fugacity, part] : round.rungs)
    planned.rungs[fugacity] =
        add(at_fugacity(point, fugacity), name_at(point, fugacity), analyse_fugacity, part);
  if (round.direct > 0) planned.direct = add(point, name_of_direct(point), analyse_unexpanded, round.direct);
}

bool has_carriers(const Parameters& point) {
  return model_of(point).has_carriers != nullptr && model_of(point).has_carriers(point);
}

}  // namespace

bool is_expanded(const Study& study, const Parameters& point) {
  return study.expands_sign && has_carriers(point);
}

std::string advice_to_expand(const Parameters& point) {
  return has_carriers(point)
             ? R"( "sign_method": "expansion" needs no sign, wherever the negative objects are small.)"
             : "";
}

Plan plan_expansion(const Study& study, std::size_t point, TaskList& tasks) {
  const Parameters& parameters = study.points[point];
  const double seconds = study.seconds.value_or(0);
  Task own = direct_task(study, point);
  own.parameters = at_fugacity(parameters, 1);
  own.name = own.group = name_at(parameters, 1);
  own.analyse = analyse_fugacity;
  own.seconds *= kOwnShareOfTime;
  own.is_budget = true;
  if (study.seconds && study.precision.empty()) own.measuring_per_thermalizing = kMeasuringPerThermalizing;
  const int per_thermalizing = own.measuring_per_thermalizing;
  const auto planned = std::make_shared<ExpandedPoint>(ExpandedPoint{tasks.add(std::move(own))});
  const auto refine = [=](int number, const TaskResults& results, TaskList& list) {
    if (number > 1) return;
    const Round round =
        list.is_restricted() ? round_of_merged(parameters, list) : round_after(results[planned->own][0]);
    add_round(parameters, round, (1 - kOwnShareOfTime) * seconds, per_thermalizing, *planned, list);
  };
  return {[planned](TaskResults& results) { return planned->assemble(results); }, refine};
}

}  // namespace mdp::internal
