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
  GaugeChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded),
        sampler_(GaugeSampler::make(torus(), settings_of(point, index), stream())) {
    const bool can_freeze = point.beta >= point.group.colours;
    const auto twist = [this](Stream&, Tally& tally) {
      if (const std::optional<bool> accepted = sampler_->change_flux()) tally.add(*accepted);
    };

    pass().add_move({""}, [this](Stream&, Tally&) { sampler_->sweep(); });
    if (!point.group.special)
      pass().add_move({"twist", can_freeze ? rate_of_twists() : Rate::never()}, twist);
    pass().add_measure<GaugeLoops>(When::kMeasuredSweep, *sampler_, torus(), point,
                                   form_of(point) == Form::kZeroLink, stream(), record());
  }

  void check() const override { sampler_->check(); }

 private:
  void archive_fields(const Archive& archive) override { sampler_->archive(archive); }

  std::unique_ptr<GaugeSampler> sampler_;
};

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

void check_loop_sizes(PointResult& result) {
  const int size = GaugeLoops::size_for(result.parameters);
  if (result.parameters.wilson_size <= std::max(size, Parameters().wilson_size)) return;
  result.diagnostics.push_back(
      {"wilson_loops_left_out",
       {},
       fmt::format("Wilson loops beyond {0}x{0} are left out: they would close around this lattice.", size)});
}

}  // namespace

ChainKind chain_kind(const Parameters& point) {
  return {.make = make_a<GaugeChain>,
          .needs = {bytes_per_site(point), least_thermalization(point)},
          .rules = {GaugeLoops::creutz_ratios(point)},
          .checks = {{check_loop_sizes}}};
}

}  // namespace mdp::internal::pure_gauge
