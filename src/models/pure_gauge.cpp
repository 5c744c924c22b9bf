// Pure U(N) or SU(N) gauge theory with Wilson's action, in its forms with four, two, one and zero links.
#include <fmt/format.h>

#include "gauge/gauge_sampler.hpp"
#include "models/gauge_loops.hpp"
#include "models/model.hpp"

namespace mdp::internal {
namespace pure_gauge {
namespace {

Form form_of(const Parameters& parameters) {
  if (parameters.representation == "four-link") return Form::kFourLink;
  if (parameters.representation == "two-link") return Form::kTwoLink;
  return parameters.representation == "one-link" ? Form::kOneLink : Form::kZeroLink;
}

/// Opposite starts turn a first-order transition into a disagreement between chains. Well beyond the bulk
/// transition, which is near β = N² for U(1) and below 0.83 N² otherwise, a random start would only freeze
/// defects in.
bool may_start_at_random(const Parameters& parameters) {
  const int colours = parameters.group.colours;
  const double staples = static_cast<double>(parameters.lattice.size() - 1) / 3;
  return parameters.beta * staples < (colours == 1 ? 1.05 : 0.85) * colours * colours;
}

GaugeSettings settings_of(const Parameters& parameters, int index) {
  return {parameters.group, parameters.beta, form_of(parameters), parameters.overrelaxation,
          index % 2 == 1 && may_start_at_random(parameters)};
}

class GaugeChain final : public Chain {
 public:
  GaugeChain(const Parameters& parameters, int index, Stream seeded)
      : Chain(parameters.lattice, seeded),
        sampler_(GaugeSampler::make(torus(), settings_of(parameters, index), stream())),
        loops_(torus(), parameters, record()),
        flux_changes_(parameters.group.special ? nullptr : &record().declare_move("twist")),
        can_freeze_(flux_changes_ != nullptr && parameters.beta >= parameters.group.colours) {}

  void check() const override { sampler_->check(); }

 private:
  void pass(Phase phase) override {
    sampler_->sweep();
    if (can_freeze_ && (phase == Phase::kThermalizing || stream().below(8) == 0)) {
      if (const std::optional<bool> accepted = sampler_->change_flux()) {
        ++flux_changes_->attempts;
        if (*accepted) ++flux_changes_->accepted;
      }
    }
  }

  void observe() override { loops_.measure(sampler_->measured_links(), stream()); }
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
  if (form_of(parameters) == Form::kFourLink) return 200;
  return form_of(parameters) == Form::kTwoLink ? 500 : 1500;
}

std::vector<std::string> warnings(const PointResult& result) {
  const int size = GaugeLoops::size_for(result.parameters);
  if (result.parameters.wilson_size <= std::max(size, Parameters().wilson_size)) return {};
  return {
      fmt::format("Wilson loops beyond {0}x{0} are left out: they would close around this lattice.", size)};
}

}  // namespace
}  // namespace pure_gauge

const Model kPureGauge{"gauge",
                       "",
                       pure_gauge::make_chain,
                       pure_gauge::bytes_per_site,
                       pure_gauge::least_thermalization,
                       pure_gauge::warnings,
                       GaugeLoops::creutz_ratios};

}  // namespace mdp::internal
