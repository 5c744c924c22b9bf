#include "mdp/sampler.hpp"

#include <fmt/format.h>

#include "estimates/diagnostics.hpp"
#include "io/checkpoint_file.hpp"
#include "methods/direct.hpp"
#include "methods/reweighting.hpp"
#include "run/chain_run.hpp"
#include "run/machine.hpp"
#include "run/predecessor.hpp"
#include "run/stopwatch.hpp"

namespace mdp {

using namespace internal;

namespace {

Task task_of_sampler(const Config& config) {
  const Study& study = Study::of(config);
  if (study.points.size() != 1)
    throw InputError(fmt::format("a sampler takes one point, and this config has {}", study.points.size()));
  refuse_reweighted(study.points.front());
  require_memory(config, 1);
  return direct_task(study, 0);
}

Manifest manifest_with_chain(const Study& study, int chain) {
  if (chain < 0) throw InputError(fmt::format("chain: got {}, expected a whole number from 0 on", chain));
  Manifest manifest = Manifest::of(study);
  manifest.configurations.resize(std::max<std::size_t>(study.chains, static_cast<std::size_t>(chain) + 1));
  return manifest;
}

}  // namespace

struct Sampler::State {
  State(const Config& config, int index)
      : task(task_of_sampler(config)),
        manifest(manifest_with_chain(Study::of(config), index)),
        plan(manifest, task, task.name, index, manifest.study.chains) {}

  Task task;
  Manifest manifest;
  ChainPlan plan;
  std::unique_ptr<Chain> chain;
};

Sampler::Sampler(const Config& config, int chain, const Poll& poll)
    : state_(std::make_unique<State>(config, chain)) {
  const ChainPlan& plan = state_->plan;
  const Study& study = plan.study;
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

Sampler::Sampler(const Config& config, const std::filesystem::path& saved) {
  CheckpointReader reader(saved);
  if (reader.chains().size() != 1 || reader.seed() != Study::of(config).seed ||
      reader.chains().front().task != task_of_sampler(config).name)
    throw InputError(saved.string() + " was not saved by a sampler with this config's point and seed");
  state_ = std::make_unique<State>(config, reader.chains().front().chain);
  state_->chain = make_chain(state_->plan, {});
  reader.load(reader.chains().front(), [&](const Archive& archive) {
    state_->chain->archive(archive);
    state_->chain->check();
  });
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
  if (snapshot_bytes_per_site(state_->task.parameters) == 0) {
    throw InputError(fmt::format(R"("{}" has no configurations to give in "{}")",
                                 state_->task.parameters.model, state_->task.parameters.representation));
  }
  return state_->chain->snapshot();
}

PointResult Sampler::result() const {
  if (sweeps() == 0) throw InputError("the sampler has not measured yet; sweep first");
  state_->chain->check();
  PointResult result = analyse_directly({state_->task.parameters}, {&state_->chain->measurements()}).front();
  complete_diagnostics(result);
  return result;
}

void Sampler::save(const std::filesystem::path& file) const {
  CheckpointWriter writer(file, state_->plan.study.seed);
  writer.add({state_->task.name, state_->plan.index, {}},
             [&](const Archive& archive) { state_->chain->archive(archive); });
  writer.commit();
}

}  // namespace mdp
