#include "run/chain_run.hpp"

#include "models/registry.hpp"
#include "run/stopwatch.hpp"

namespace mdp::internal {

std::unique_ptr<Chain> make_chain(const ChainPlan& plan, const std::string& ancestry) {
  const Parameters& parameters = plan.task.parameters;
  const ChainKind kind = chain_kind_of(parameters);
  std::unique_ptr<Chain> chain = kind.make(
      parameters, plan.index, Stream(plan.study.seed, stream_name(parameters) + ancestry, plan.index));
  chain->prepare(plan.study.bins, kind.rules.formulas);
  return chain;
}

ChainRun::ChainRun(const ChainPlan& plan, const ChainProgress& progress, const std::filesystem::path& folder)
    : plan_(plan), progress_(progress), chain_(make_chain(plan, {})) {
  if (!folder.empty() && plan.configurations > 0)
    part_.emplace(part_path(folder, plan.task.name, plan.index), progress.written);
}

void ChainRun::sweep() {
  progress_.is_thermalized =
      progress_.is_thermalized || plan_.thermalization.share_done(progress_.thermalization) == 1;
  Stage& stage = progress_.is_thermalized ? progress_.measurement : progress_.thermalization;
  const Stopwatch clock;
  chain_->sweep(progress_.is_thermalized ? Phase::kMeasuring : Phase::kThermalizing);
  const double seconds = clock.seconds();
  ++stage.sweeps;
  stage.seconds += seconds;
  stage.point_seconds += seconds * plan_.turns;
  if (progress_.is_thermalized) write_configuration_if_due();
}

/// The remaining configurations divide what remains of the run evenly, and its last sweep gives the last one.
/// A timed run that has fallen behind goes on for a sweep each, so that none is written twice.
void ChainRun::write_configuration_if_due() {
  const Length length = plan_.measurement_after(progress_);
  const bool is_timed = length.seconds > 0;
  const double now =
      is_timed ? progress_.measurement.point_seconds : static_cast<double>(progress_.measurement.sweeps);
  const double end = is_timed ? length.seconds : static_cast<double>(length.sweeps);
  const bool is_over = length.share_done(progress_.measurement) == 1;
  const bool is_kept = progress_.measurement.sweeps + plan_.measurement.sweeps > length.sweeps;
  if (progress_.configurations < plan_.configurations && (is_kept || is_over)) {
    const auto remaining = static_cast<double>(plan_.configurations - progress_.configurations);
    if ((now - progress_.spaced_from) * remaining < end - progress_.spaced_from && now < end && !is_over)
      return;
    if (part_) part_->append(progress_.all_sweeps(), chain_->snapshot());
    ++progress_.configurations;
  }
  progress_.spaced_from = now;
}

void ChainRun::settle() {
  chain_->check();
  if (part_) progress_.written = part_->sync();
}

void ChainRun::load(const Archive& archive) {
  chain_->archive(archive);
  archive.require(measurements().sweeps() == progress_.measurement.sweeps, "the sweeps that its index names");
  chain_->check();
}

}  // namespace mdp::internal
