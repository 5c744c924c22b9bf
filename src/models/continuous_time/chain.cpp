// World lines and static baryons, at one chemical potential or at all baryon numbers.
#include "models/continuous_time/chain.hpp"

#include <cmath>

#include "models/continuous_time/cold/cold_baryons.hpp"
#include "models/continuous_time/cold/tensions.hpp"
#include "models/continuous_time/flavours/flavour_chain.hpp"
#include "models/continuous_time/flavours/mean_field.hpp"
#include "models/continuous_time/line_chain.hpp"
#include "models/continuous_time/lone_spin.hpp"
#include "models/continuous_time/rare_events.hpp"
#include "models/continuous_time/static_baryons.hpp"
#include "models/continuous_time/worm.hpp"
#include "models/continuous_time/worm_pass.hpp"
#include "quarks/dimer_weights.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/phase_changes.hpp"

namespace mdp::internal::continuous_time {
namespace {

class WorldLineChain final : public LineChain<WorldLines> {
 public:
  WorldLineChain(const Parameters& point, int index, Stream seeded) : LineChain(point, index, seeded) {
    const bool has_baryons = point.group.special;
    const bool is_cold = ColdBaryons::is_needed(point);
    const double mu = walk ? reference_mu(point) : point.mu;
    if (walk && is_cold) walk->weights.add_layers(surface_reliefs(point).size() - 1);

    if (walk) walk->add_beginning(pass());
    pass().add_move<WormPass<Worm>>({"meson_worm", Rate::once(), "worms"}, lines, point, WormFiling(),
                                    record());
    add_line_measures(point);
    add_filing(point);
    // The heatbath knows the first layer only.
    const Rate heatbaths = walk && is_cold ? Rate::never() : Rate::once();
    if (has_baryons) pass().add_move<StaticBaryons>({"static_line", heatbaths}, lines, point, mu, sectors());
    if (is_cold)
      pass().add_move<ColdBaryons>({"cold_line", ColdBaryons::rate(point)}, lines, point, mu, sectors());
    if (has_baryons && !walk) pass().add_measure<PhaseChanges>(When::kEveryPass, baryon_density(), record());
    if (walk) walk->add_end(pass(), record());
    allow_for_spins(point, lines, record());
  }

 private:
  [[nodiscard]] int state_version() const override { return walk && walk->weights.layers() > 1 ? 2 : 1; }
};

std::vector<Formula> formulas(const Parameters& point) {
  std::vector<Formula> all;
  if (asks_for(point, "correlator")) all = TimeCorrelator::masses(point, "pion", 0);
  if (asks_for(point, "helicity") && point.mass == 0) all.push_back(ChiralCurrents::variance_ratio());
  if (asks_for(point, kNuclearPotential)) BaryonPairs::add_energies(point, all);
  all.push_back(connected_susceptibility(point));
  all.push_back(density_susceptibility("baryon", point));
  const double scale = spacetime_volume(point) / point.temperature;
  all.push_back(
      {"specific_heat",
       {"energy_squared", "energy"},
       [scale](std::span<const double> means) { return scale * (means[0] - means[1] * means[1]); },
       [scale](std::span<const double>, std::span<const double> quanta) { return scale * quanta[0]; }});
  return all;
}

std::uint64_t least_thermalization(const Parameters& point) {
  constexpr std::uint64_t kForMesons = 200;
  constexpr std::uint64_t kForBaryons = 1000;
  if (!MulticanonicalOption::is_chosen(point)) return point.group.special ? kForBaryons : kForMesons;
  // A cold pass tries every site some fifty times, but the weights to be learned grow as the tension.
  const double share = ColdBaryons::is_needed(point) ? std::clamp(surface_tension(point) / 16, 0.05, 1.0) : 1;
  return static_cast<std::uint64_t>(share * static_cast<double>(SectorWalk::learning_sweeps(point)));
}

}  // namespace

ChainKind chain_kind(const Parameters& point) {
  ChainKind kind{.make = make_a<WorldLineChain>,
                 .needs = {.bytes_per_site = WorldLines::bytes_per_site(point),
                           .least_thermalization = least_thermalization(point),
                           .relative_cost = static_cast<double>(WorldLines::slabs_for(point))},
                 .rules = {formulas(point), kRareSpinStay}};
  if (ColdBaryons::is_needed(point)) kind.needs.bytes_per_site += ColdBaryons::bytes_per_site(point);
  if (MulticanonicalOption::is_chosen(point)) {
    const std::size_t observables = 10 + (asks_for(point, "correlator") ? TimeCorrelator::kSlices + 2 : 0);
    // Two flavours have twice the baryon numbers, and about twice the observables.
    kind.needs.bytes_per_site += SectorWalk::blocks_of(point) * point.flavours *
                                 SectorWalk::bytes_per_sector(point.flavours * observables);
    kind.needs.tuning = Tuning::kShared;
  }
  if (point.flavours > 1) {
    complete_for_two_flavours(point, kind);
  } else if (!MulticanonicalOption::is_chosen(point)) {
    kind.checks.push_back({check_missed_sites});
  }
  if (asks_for(point, kNuclearPotential)) kind.checks.push_back({BaryonPairs::check_seen});
  return kind;
}

double reference_mu(const Parameters& point) {
  // Pions raise the vacuum's pressure, as they do in mean-field theory at m = T = 0.
  const double onset = onset_of_matter(point);
  const double isospin = std::abs(mu_isospin(point));
  return isospin > 2 * onset ? isospin : onset + isospin * isospin / (4 * onset);
}

double log_weight_without_energy(const Parameters& point) {
  Parameters massless = point;
  massless.mass = 0;
  if (point.flavours > 1) return log_lone_weight(massless);
  const double log_spin = std::log(point.group.colours + 1);
  const double exponent = point.group.colours * point.mu / point.temperature;
  return point.group.special ? log_sum(std::array{-exponent, log_spin, exponent}) : log_spin;
}

}  // namespace mdp::internal::continuous_time
