#include "mdp/sampler.hpp"

#include <fmt/format.h>

#include "estimates/diagnostics.hpp"
#include "methods/direct.hpp"
#include "methods/reweighting.hpp"
#include "run/chain_run.hpp"
#include "run/machine.hpp"
#include "run/predecessor.hpp"
#include "run/stopwatch.hpp"

namespace mdp {

using namespace internal;

struct Sampler::State {
  Parameters point;
  std::unique_ptr<Chain> chain;
};

Sampler::Sampler(const Config& config, int chain, const Poll& poll) : state_(std::make_unique<State>()) {
  const Study& study = Study::of(config);
  if (study.points.size() != 1)
    throw InputError(fmt::format("a sampler takes one point, and this config has {}", study.points.size()));
  if (chain < 0) throw InputError(fmt::format("chain: got {}, expected a whole number from 0 on", chain));
  state_->point = study.points.front();
  refuse_reweighted(state_->point);
  require_memory(config, 1);

  Manifest manifest = Manifest::of(study);
  manifest.configurations.resize(std::max(study.chains, chain + 1));
  const Task task = direct_task(study, 0);
  const ChainPlan plan(manifest, task, task.name, chain, study.chains);
  state_->chain = study.start_from.empty() ? make_chain(plan, {}) : Predecessor(study).start(plan);
  Length length = plan.thermalization;
  length.sweeps = study.thermalization.value_or(length.sweeps);
  const Stopwatch clock;
  for (Stage stage; length.share_done(stage) < 1; ++stage.sweeps) {
    state_->chain->sweep(Phase::kThermalizing);
    stage.point_seconds = clock.seconds();
    if (poll) poll();
  }
}

Sampler::Sampler(Sampler&& other) noexcept = default;
Sampler& Sampler::operator=(Sampler&& other) noexcept = default;
Sampler::~Sampler() = default;

void Sampler::sweep(std::uint64_t sweeps, const Poll& poll) {
  for (; sweeps > 0; --sweeps) {
    state_->chain->sweep(Phase::kMeasuring);
    if (poll && sweeps > 1) poll();
  }
}

std::uint64_t Sampler::sweeps() const { return state_->chain->measurements().sweeps(); }

Configuration Sampler::configuration() const {
  if (snapshot_bytes_per_site(state_->point) == 0) {
    throw InputError(fmt::format(R"("{}" has no configurations to give in "{}")", state_->point.model,
                                 state_->point.representation));
  }
  return state_->chain->snapshot();
}

PointResult Sampler::result() const {
  if (sweeps() == 0) throw InputError("the sampler has not measured yet; sweep first");
  state_->chain->check();
  PointResult result = analyse_directly({state_->point}, {&state_->chain->measurements()}).front();
  complete_diagnostics(result);
  return result;
}

}  // namespace mdp
