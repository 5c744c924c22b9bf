// World lines and static baryons, at one chemical potential or at all baryon numbers.
#include "models/continuous_time/chain.hpp"

#include <cmath>

#include "models/continuous_time/baryon_pairs.hpp"
#include "models/continuous_time/cold/cold_baryons.hpp"
#include "models/continuous_time/cold/tensions.hpp"
#include "models/continuous_time/lone_spin.hpp"
#include "models/continuous_time/measures.hpp"
#include "models/continuous_time/rare_events.hpp"
#include "models/continuous_time/static_baryons.hpp"
#include "models/continuous_time/worm_pass.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/phase_changes.hpp"
#include "quarks/multicanonical/sector_walk.hpp"

namespace mdp::internal::continuous_time {
namespace {

class WorldLineChain final : public Chain {
 public:
  WorldLineChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded), lines_(torus(), point) {
    const bool has_baryons = point.group.special;
    const bool is_cold = ColdBaryons::is_needed(point);
    if (MulticanonicalOption::is_chosen(point)) {
      walk_.emplace(point, [this] { return lines_.baryon_number(); });
      if (is_cold) walk_->weights.add_layers(surface_reliefs(point).size() - 1);
    }
    SectorWeights* const sectors = walk_ ? &walk_->weights : nullptr;
    const double mu = walk_ ? reference_mu(point) : point.mu;
    const int filling = !walk_ && mu < 0 ? -1 : 1;
    if (has_baryons && starts_full(point, index))
      torus().for_each_site([&](Site site) { lines_.set_line(site, filling, 0, {}); });
    const auto sites = static_cast<double>(torus().volume());
    const auto density = [this, sites] { return static_cast<double>(lines_.baryon_number()) / sites; };
    const When measured = When::kMeasuredPass;

    if (walk_) walk_->add_beginning(pass());
    pass().add_move<WormPass>({"meson_worm", Rate::once(), "worms"}, lines_, point, record());
    pass().add_measure<PlainMean>(measured, "sign", 1.0, record());
    pass().add_measure<Energy>(measured, lines_, point, record());
    pass().add_measure<BaryonSites>(measured, lines_, point, record());
    if (!walk_)
      pass()
          .add_measure<ChargeDensity>(measured, "baryon", has_baryons ? 1 / sites : 0, density, record())
          .turn_by(baryon_angle(point), record());
    add_asked_measures(point);
    if (walk_) walk_->add_filing(pass(), record());
    if (baryon_angle(point) != 0) add_phase(baryon_angle(point));
    // The heatbath knows the first layer only.
    const Rate heatbaths = walk_ && is_cold ? Rate::never() : Rate::once();
    if (has_baryons) pass().add_move<StaticBaryons>({"static_line", heatbaths}, lines_, point, mu, sectors);
    if (is_cold)
      pass().add_move<ColdBaryons>({"cold_line", ColdBaryons::rate(point)}, lines_, point, mu, sectors);
    if (has_baryons && !walk_) pass().add_measure<PhaseChanges>(When::kEveryPass, density, record());
    if (walk_) walk_->add_end(pass(), record());
    allow_for_spins(point, lines_, record());
  }

  [[nodiscard]] Snapshot snapshot() const override {
    Snapshot snapshot;
    snapshot.lattice = torus().extents();
    snapshot.world_lines = lines_.listed();
    return snapshot;
  }

  void check() const override { lines_.check(); }

  [[nodiscard]] std::vector<double> lessons() const override {
    return walk_ ? walk_->weights.lessons() : std::vector<double>();
  }
  void adopt(std::span<const double> lessons) override {
    if (walk_) walk_->weights.adopt(lessons);
  }

 private:
  void add_asked_measures(const Parameters& point) {
    const When measured = When::kMeasuredPass;
    const Currents* currents = nullptr;
    if (asks_for(point, "helicity") && point.mass == 0)
      currents = &pass().add_measure<Currents>(measured, lines_, point, record());
    if (files_by_power(point)) pass().add_measure<TemperaturePowers>(measured, lines_, currents, record());
    if (asks_for(point, kNuclearPotential))
      pass().add_measure<BaryonPairs>(measured, lines_, point, record());
    if (asks_for(point, kReweighting))
      pass().add_step(When::kMeasuredSweep,
                      [this](Phase) { record().samples().offer([this] { return sample_of(lines_); }); });
  }

  /// Of an imaginary μ, to what has been measured at the present baryon number.
  void add_phase(double angle) {
    pass().add_step(When::kMeasuredPass, [this, angle](Phase) {
      record().file_under({.phase = std::cos(angle * static_cast<double>(lines_.baryon_number()))});
    });
  }

  [[nodiscard]] int state_version() const override { return walk_ && walk_->weights.layers() > 1 ? 2 : 1; }

  void archive_fields(const Archive& archive) override {
    lines_.archive(archive.group("lines"));
    if (walk_) walk_->weights.archive(archive.group("weights"));
  }

  WorldLines lines_;
  std::optional<SectorWalk> walk_;  // if it is multicanonical
};

std::vector<Formula> formulas(const Parameters& point) {
  std::vector<Formula> all;
  if (asks_for(point, "correlator")) all = TimeCorrelator::pion_masses(point);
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
    kind.needs.bytes_per_site +=
        SectorWalk::bytes_per_sector(10 + (asks_for(point, "correlator") ? TimeCorrelator::kSlices + 2 : 0));
    kind.needs.tuning = Tuning::kShared;
  } else {
    kind.checks.push_back({check_missed_sites});
  }
  if (asks_for(point, kNuclearPotential)) kind.checks.push_back({BaryonPairs::check_seen});
  return kind;
}

double reference_mu(const Parameters& point) { return onset_of_matter(point); }

}  // namespace mdp::internal::continuous_time
