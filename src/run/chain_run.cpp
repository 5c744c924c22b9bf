#include "run/chain_run.hpp"

#include <algorithm>

#include "io/config_keys.hpp"
#include "models/model.hpp"
#include "run/stopwatch.hpp"

namespace mdp::internal {
namespace {

/// By default a chain thermalizes for one part in this many of its measuring.
constexpr int kMeasuringPerThermalizing = 10;

/// Sweeps for `length`, and calls after(share done) each time; the last share is 1. Returns the time taken.
template <class After>
double sweep_for(const Length& length, Chain& chain, Phase phase, const After& after) {
  const Stopwatch clock;
  double done = length.sweeps == 0 && length.seconds == 0 ? 1 : 0;
  for (std::uint64_t sweeps = 1; done < 1; ++sweeps) {
    chain.sweep(phase);
    done = sweeps < length.sweeps ? static_cast<double>(sweeps) / static_cast<double>(length.sweeps) : 1;
    if (length.seconds > 0) {
      const double seconds = clock.seconds();
      done = seconds < length.most_seconds ? std::min(done, seconds / length.seconds) : 1;
    }
    after(done);
  }
  return clock.seconds();
}

}  // namespace

ChainPlan plan_chain(const Study& study, const Task& task, int index, int threads) {
  ChainPlan plan{task.parameters, study.seed, index, {}, {}, task.is_budget, 0};
  const auto chains = static_cast<std::uint64_t>(study.chains);
  if (task.point) plan.configurations = (study.configurations + chains - 1 - index) / chains;

  // The chains that have to wait for a thread share the point's time.
  const int turns = (study.chains + threads - 1) / threads;
  plan.measurement = {std::max<std::uint64_t>(study.sweeps.value_or(1), plan.configurations),
                      task.seconds / turns};
  if (study.thermalization) {
    plan.thermalization.sweeps = *study.thermalization;
  } else {
    const std::uint64_t least = model_of(plan.parameters).least_thermalization(plan.parameters);
    plan.thermalization = {std::max(least, study.sweeps.value_or(0) / kMeasuringPerThermalizing),
                           plan.measurement.seconds / kMeasuringPerThermalizing};
    if (task.is_budget) plan.thermalization.most_seconds = plan.measurement.seconds / 2;
  }
  return plan;
}

ChainOutcome run_chain(const ChainPlan& plan, const std::function<void(double)>& report,
                       const std::function<void(const Snapshot&)>& write) {
  const Stream stream(plan.seed, stream_name(plan.parameters), plan.index);
  const std::unique_ptr<Chain> chain =
      model_of(plan.parameters).make_chain(plan.parameters, plan.index, stream);

  const auto first = static_cast<double>(plan.thermalization.sweeps);
  const double share = plan.measurement.seconds > 0
                           ? 1.0 / (kMeasuringPerThermalizing + 1)
                           : first / (first + static_cast<double>(plan.measurement.sweeps));
  const double thermalization_seconds = sweep_for(plan.thermalization, *chain, Phase::kThermalizing,
                                                  [&](double done) { report(share * done); });

  Length measurement = plan.measurement;
  if (plan.is_budget) {
    measurement.seconds = std::max(measurement.seconds - thermalization_seconds, measurement.seconds / 2);
  }

  // Configurations are evenly spaced, and the last sweep gives the last one. In a timed run the sweeps that
  // a slow moment leaves out are made up for at the end, so that no configuration is written twice.
  std::uint64_t written = 0;
  const auto write_one = [&] {
    write(chain->snapshot());
    ++written;
  };
  double seconds = sweep_for(measurement, *chain, Phase::kMeasuring, [&](double done) {
    report(share + (1 - share) * done);
    const double due = done * static_cast<double>(plan.configurations) * (1 + 1e-15);
    if (written < plan.configurations && due >= static_cast<double>(written + 1)) write_one();
  });
  seconds +=
      sweep_for({plan.configurations - written}, *chain, Phase::kMeasuring, [&](double) { write_one(); });

  chain->check();
  return {chain->measurements(), seconds, thermalization_seconds};
}

}  // namespace mdp::internal
