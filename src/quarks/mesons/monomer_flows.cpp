#include "quarks/mesons/monomer_flows.hpp"

#include <algorithm>
#include <cmath>

namespace mdp::internal {
namespace {

// The mean number of monomers from which the control beats the open worm's steps.
constexpr double kFewestControlled = 1;
// Pass t of thermalization counts as t³, so that the start is forgotten and the memory still grows.
constexpr double kAgeing = 4;

}  // namespace

bool MonomerControl::applies_to(double slots) const { return density() * slots >= kFewestControlled; }

double MonomerControl::exponent() const {
  const double scale = density_squares_ * mean_absorption_;
  // The bounds keep the multiples within a factor 2 of the best, however little has been seen.
  return scale > 0 ? std::clamp(cross_products_ * mean_density_ / scale, 0.0, 1.0) : 0;
}

MonomerControl::Corrections MonomerControl::corrections(const MonomerFlows& flows, double flavours) const {
  const double rho = density();
  const double stiffness = 1 + exponent() * (1 - rho);
  const double at_monomers = (1 - rho) / stiffness;
  const double at_dimers = rho / stiffness;

  // Both differences, weighted with `slope` δ + `offset`, where δ is that of the open configuration.
  const auto control = [&](double slope, double offset) {
    const auto origin = static_cast<double>(flows.origin);
    const auto sum = [&](const MonomerFlows::Moments& of, double shift) {
      return slope * of.first + (offset + slope * shift) * of.zeroth;
    };
    const auto sum_times_excess = [&](double shift) {
      return slope * flows.closed.second + (offset + slope * shift) * flows.closed.first;
    };
    const double monomers = origin * sum(flows.closed, 0) + sum_times_excess(0);
    const double dimers = (flows.slots - origin) * sum(flows.closed, 2) - sum_times_excess(2);
    return at_monomers * (flows.closing_rate * sum(flows.open, 0) - monomers) +
           at_dimers * (dimers - flows.absorbing_rate * sum(flows.absorbing, 0));
  };
  // The weight n + ⟨n⟩ − 1 − 2ρ is exact both for dilute pairs of monomers and for dilute dimers.
  const double offset = static_cast<double>(flows.origin) + flavours * rho * flows.slots - 1 - 2 * rho;
  return {control(0, 1), control(1, offset)};
}

void MonomerControl::learn(const MonomerFlows& flows, double monomers) {
  if (flows.slots == 0 || flows.closed.zeroth == 0) return;
  const bool applied = applies_to(flows.slots);
  const double memory = passes_ / (passes_ + kAgeing);
  const auto origin = static_cast<double>(flows.origin);
  passes_ += 1;
  seen_monomers_ = memory * seen_monomers_ + monomers;
  seen_slots_ = memory * seen_slots_ + flows.slots;
  seen_monomers_ = std::clamp(seen_monomers_, 0.0, seen_slots_);

  const double steps = flows.open.zeroth;
  if (!applied || steps == 0) return;
  const double excess = flows.open.first / steps;
  const double density_step = (origin + excess) / flows.slots - mean_density_;
  const double absorption_step = flows.absorbing.zeroth / steps - mean_absorption_;
  const double earlier = memory * seen_steps_;
  seen_steps_ = earlier + steps;
  const double share = steps / seen_steps_;
  mean_density_ += share * density_step;
  mean_absorption_ += share * absorption_step;
  density_squares_ = memory * density_squares_ + earlier * share * density_step * density_step +
                     (flows.open.second - excess * flows.open.first) / (flows.slots * flows.slots);
  cross_products_ = memory * cross_products_ + earlier * share * density_step * absorption_step +
                    (flows.absorbing.first - excess * flows.absorbing.zeroth) / flows.slots;
}

void MonomerControl::archive(const Archive& archive) {
  if (!archive.has_tuning()) return;
  archive.optional_value("passes", passes_);
  archive.optional_value("seen_monomers", seen_monomers_);
  archive.optional_value("seen_slots", seen_slots_);
  archive.optional_value("seen_steps", seen_steps_);
  archive.optional_value("mean_density", mean_density_);
  archive.optional_value("mean_absorption", mean_absorption_);
  archive.optional_value("density_squares", density_squares_);
  archive.optional_value("cross_products", cross_products_);
  archive.require(passes_ >= 0 && seen_monomers_ >= 0 && seen_monomers_ <= seen_slots_ && seen_steps_ >= 0 &&
                      std::isfinite(passes_ + seen_slots_ + seen_steps_ +
                                    density_squares_ * mean_absorption_ + cross_products_ * mean_density_),
                  "a possible density of monomers");
}

}  // namespace mdp::internal
