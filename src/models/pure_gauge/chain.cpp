#include "models/pure_gauge/chain.hpp"

#include <fmt/format.h>

#include "gauge/couplings.hpp"
#include "gauge/u1_twist.hpp"
#include "models/pure_gauge/gauge_loops.hpp"
#include "models/pure_gauge/gauge_sampler.hpp"

namespace mdp::internal::pure_gauge {
namespace {

Form form_of(const Parameters& parameters) {
  if (parameters.representation == "four-link") return Form::kFourLink;
  if (parameters.representation == "two-link") return Form::kTwoLink;
  return parameters.representation == "one-link" ? Form::kOneLink : Form::kZeroLink;
}

GaugeSettings settings_of(const Parameters& parameters, int index) {
  return {parameters.group, parameters.beta, form_of(parameters), parameters.overrelaxation,
          index % 2 == 1 && may_start_hot(parameters)};
}

class GaugeChain final : public Chain {
 public:
  GaugeChain(const Parameters& parameters, int index, Stream seeded)
      : Chain(parameters.lattice, seeded),
        sampler_(GaugeSampler::make(torus(), settings_of(parameters, index), stream())),
        loops_(torus(), parameters, form_of(parameters) == Form::kZeroLink, record()),
        flux_changes_(parameters.group.special ? nullptr : &record().declare_move("twist")),
        can_freeze_(flux_changes_ != nullptr && parameters.beta >= parameters.group.colours) {}

  void check() const override { sampler_->check(); }

 private:
  void pass(Phase phase) override {
    sampler_->sweep();
    if (can_freeze_ && (phase == Phase::kThermalizing || stream().below(kPassesPerTwist) == 0)) {
      if (const std::optional<bool> accepted = sampler_->change_flux()) {
        ++flux_changes_->attempts;
        if (*accepted) ++flux_changes_->accepted;
      }
    }
  }

  void observe() override {
    loops_.measure(sampler_->measured_links(), stream());
    measures().take(1);
  }

  void archive_model(const Archive& archive) override { sampler_->archive(archive); }

  std::unique_ptr<GaugeSampler> sampler_;
  GaugeLoops loops_;
  MoveCount* flux_changes_;
  bool can_freeze_;
};

std::unique_ptr<Chain> make_chain(const Parameters& parameters, int index, Stream stream) {
  return std::make_unique<GaugeChain>(parameters, index, stream);
}

std::size_t bytes_per_site(const Parameters& parameters) {
  return GaugeSampler::bytes_per_site(static_cast<int>(parameters.lattice.size()),
                                      settings_of(parameters, 0)) +
         sizeof(Site);
}

std::uint64_t least_thermalization(const Parameters& parameters) {
  // In the order of Form. Each auxiliary field holds the links back, and so lengthens their autocorrelation.
  constexpr std::array<std::uint64_t, 4> kSweeps = {200, 500, 1500, 1500};
  return kSweeps[static_cast<std::size_t>(form_of(parameters))];
}

std::vector<Diagnostic> diagnose(const PointResult& result) {
  const int size = GaugeLoops::size_for(result.parameters);
  if (result.parameters.wilson_size <= std::max(size, Parameters().wilson_size)) return {};
  return {
      {"wilson_loops_left_out",
       {},
       fmt::format("Wilson loops beyond {0}x{0} are left out: they would close around this lattice.", size)}};
}

}  // namespace

const ChainKind& chain_kind(const Parameters& /*point*/) {
  static const ChainKind kind{make_chain, bytes_per_site, least_thermalization, diagnose,
                              GaugeLoops::creutz_ratios};
  return kind;
}

}  // namespace mdp::internal::pure_gauge
