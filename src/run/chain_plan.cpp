#include "run/chain_plan.hpp"

#include <algorithm>

#include "core/point.hpp"
#include "models/registry.hpp"

namespace mdp::internal {

double Length::share_done(const Stage& stage) const {
  if (stage.point_seconds >= most_seconds) return 1;
  const double of_sweeps =
      stage.sweeps < sweeps ? static_cast<double>(stage.sweeps) / static_cast<double>(sweeps) : 1;
  return stage.point_seconds < seconds ? std::min(of_sweeps, stage.point_seconds / seconds) : of_sweeps;
}

double Length::expected_seconds(const Stage& pace) const {
  const double per_sweep = pace.sweeps > 0 ? pace.point_seconds / static_cast<double>(pace.sweeps) : 0;
  return std::min(std::max(seconds, per_sweep * static_cast<double>(sweeps)), most_seconds);
}

ChainPlan::ChainPlan(const Manifest& run, const Task& own_task, const std::string& group, int chain,
                     int threads)
    : study(run.study),
      task(own_task),
      index(chain),
      turns((study.chains + threads - 1) / threads),
      configurations(task.writes_configurations ? run.configurations.at(chain) : 0),
      measurement{study.sweeps.value_or(1), task.seconds} {
  if (!study.precision.empty()) {
    const Goal goal = run.goal_of(group);
    measurement = {goal.sweeps};
    if (task.seconds > 0) measurement.most_seconds = task.seconds;
    if (!goal.may_be_last) configurations = 0;
    expected_sweeps_ = goal.expected;
  }
  // A timed run cannot be repeated anyway, so its chains tune for as long as they still can.
  if (const auto given = study.seconds ? study.thermalization : study.tuning()) {
    thermalization.sweeps = *given;
    return;
  }
  const std::uint64_t least = chain_kind_of(task.parameters).needs.least_thermalization;
  thermalization = {std::max(least, study.thermalization_basis() / task.measuring_per_thermalizing),
                    measurement.seconds / task.measuring_per_thermalizing};
  if (task.is_budget && task.seconds > 0) thermalization.most_seconds = task.seconds / 2;
}

std::uint64_t ChainPlan::fewest_dropped(std::uint64_t tuned, std::uint64_t measured) const {
  // With a precision the run's length is not known in advance, and so neither is the default thermalization.
  const std::uint64_t by_default =
      study.precision.empty() ? 0
                              : std::min(measurement.sweeps, measured) / Task().measuring_per_thermalizing;
  const std::uint64_t wanted = study.thermalization_was_raised || !study.thermalization
                                   ? study.thermalization.value_or(by_default)
                                   : 0;
  return wanted - std::min(wanted, tuned);
}

std::uint64_t ChainPlan::dropped(const ChainProgress& progress) const {
  const std::uint64_t measured = progress.measurement.sweeps;
  return std::min(in_whole_bins(fewest_dropped(progress.thermalization.sweeps, measured), measured),
                  measured);
}

Length ChainPlan::measurement_after(const ChainProgress& progress) const {
  Length length = measurement;
  if (task.is_budget && task.seconds > 0) {
    (length.seconds > 0 ? length.seconds : length.most_seconds) =
        std::max(task.seconds - progress.thermalization.point_seconds, task.seconds / 2);
  }
  const std::uint64_t tuned =
      progress.is_thermalized ? progress.thermalization.sweeps : thermalization.sweeps;
  const std::uint64_t fewest = fewest_dropped(tuned, measurement.sweeps);
  if (fewest == 0) return length;

  // At least half of the bins are kept. Those that are dropped are made up for, and their size may double
  // meanwhile.
  const std::uint64_t kept = std::max(measurement.sweeps, fewest);
  length.sweeps = kept + fewest;
  while (length.sweeps < kept + in_whole_bins(fewest, length.sweeps))
    length.sweeps = kept + in_whole_bins(fewest, length.sweeps);
  if (!study.thermalization_was_raised) return length;
  const auto measured = static_cast<double>(std::max(progress.measurement.sweeps, length.sweeps));
  for (double* seconds : {&length.seconds, &length.most_seconds})
    *seconds *= measured / (measured - static_cast<double>(fewest));
  return length;
}

bool ChainPlan::waits_for_others(const ChainProgress& progress) const {
  return !progress.is_thermalized && progress.thermalization.sweeps > 0 &&
         thermalization.share_done(progress.thermalization) == 1 && study.learners() > 1 &&
         chain_kind_of(task.parameters).needs.tuning == Tuning::kShared;
}

bool ChainPlan::is_finished(const ChainProgress& progress) const {
  return progress.configurations >= configurations &&
         measurement_after(progress).share_done(progress.measurement) == 1;
}

double ChainPlan::share_done(const ChainProgress& progress) const {
  const auto first = static_cast<double>(thermalization.sweeps);
  const double seconds = progress.is_thermalized ? progress.thermalization.point_seconds
                                                 : thermalization.expected_seconds(progress.thermalization);
  const double share = measurement.seconds > 0 ? seconds / (seconds + measurement.seconds)
                                               : first / (first + static_cast<double>(measurement.sweeps));
  if (!progress.is_thermalized) return share * thermalization.share_done(progress.thermalization);
  return 1 - (1 - share) * (1 - measurement_after(progress).share_done(progress.measurement));
}

double ChainPlan::cost_of(std::uint64_t sweeps) const {
  const std::size_t volume = volume_of(task.parameters);
  return static_cast<double>(volume * passes_per_sweep(volume)) * static_cast<double>(sweeps) *
         chain_kind_of(task.parameters).needs.relative_cost;
}

double ChainPlan::cost() const {
  return measurement.seconds > 0 ? task.seconds : cost_of(thermalization.sweeps + measurement.sweeps);
}

double ChainPlan::later_cost() const {
  return cost_of(expected_sweeps_ - std::min(expected_sweeps_, measurement.sweeps));
}

}  // namespace mdp::internal
