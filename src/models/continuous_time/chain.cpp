// World lines and static baryons, at one chemical potential or at all baryon numbers.
#include "models/continuous_time/chain.hpp"

#include <cmath>

#include "models/continuous_time/lone_spin.hpp"
#include "models/continuous_time/static_baryons.hpp"
#include "models/continuous_time/worm_pass.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/chiral_currents.hpp"
#include "quarks/measures/density_susceptibility.hpp"
#include "quarks/measures/phase_changes.hpp"
#include "quarks/measures/reweighted_observables.hpp"
#include "quarks/multicanonical/sector_walk.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr double kRareStay = 16;

/// One event, or the energy that comes with a spin in place of a baryon.
double energy_quantum(const Parameters& point) {
  const double of_spin = point.group.colours * (static_cast<double>(point.lattice.size()) / 4 + point.mass);
  return std::max(point.temperature, point.group.special ? of_spin : 0) /
         static_cast<double>(volume_of(point));
}

class WorldLineChain final : public Chain {
 public:
  WorldLineChain(const Parameters& point, int index, Stream seeded)
      : Chain(point.lattice, seeded),
        sites_(static_cast<double>(torus().volume())),
        energy_of_event_(-point.temperature / sites_),
        files_powers_(asks_for(point, kReweighting)),
        lines_(torus(), point),
        worms_(lines_, point, record()),
        first_hops_(record().declare_move("first_hop")),
        sign_(record().declare("sign", Weighting::kPlain)),
        energy_(record().declare("energy", Weighting::kSigned, energy_quantum(point))),
        energy_squared_(
            record().declare("energy_squared", Weighting::kSigned, 2 * std::pow(energy_quantum(point), 2))),
        fraction_(
            record().declare("loop_fraction", Weighting::kSigned, point.group.special ? 1 / sites_ : 0)) {
    if (asks_for(point, "helicity") && point.mass == 0) currents_.emplace(point, record());
    if (MulticanonicalOption::is_chosen(point)) {
      walk_.emplace(point);
    } else {
      density_.emplace("baryon", point.group.special ? 1 / sites_ : 0, record());
    }
    if (!point.group.special) return;
    baryons_.emplace(lines_, point, walk_ ? reference_mu(point) : point.mu,
                     walk_ ? &walk_->weights : nullptr);
    static_lines_ = &record().declare_move("static_line");
    if (point.start == "full" || (point.start == "mixed" && index % 2 == 1))
      baryons_->fill(!walk_ && point.mu < 0 ? -1 : 1);
    walk_ ? walk_->declare(record()) : static_cast<void>(phases_.emplace(record()));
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
  [[nodiscard]] double density() const { return static_cast<double>(lines_.baryon_number()) / sites_; }

  void pass(Phase phase) override {
    const std::int64_t charge = lines_.baryon_number();
    if (walk_) walk_->begin_pass(phase);
    const bool had_hops = lines_.hops() > 0;
    worms_.run(phase, stream());
    if (!had_hops) {
      ++first_hops_.attempts;
      first_hops_.accepted += lines_.hops() > 0 ? 1 : 0;
    }
    if (phase == Phase::kMeasuring) measure();
    if (baryons_) baryons_->update(stream(), *static_lines_);
    if (walk_) walk_->end_pass(phase, record());
    if (phases_) phases_->note(density(), lines_.baryon_number() != charge);
  }

  void measure() {
    // Each hop and each monomer is one factor of −H.
    const auto events = static_cast<double>(lines_.hops() + lines_.monomers());
    sign_.add(1);
    energy_.add(energy_of_event_ * events);
    energy_squared_.add(energy_of_event_ * energy_of_event_ * events * (events - 1));
    fraction_.add(static_cast<double>(lines_.baryon_sites()) / sites_);
    if (density_) density_->add(density(), 1);
    ChiralCurrents::Values values{};
    if (currents_) {
      ChiralCurrents::Currents currents{};
      for (int axis = 0; axis < torus().dimensions(); ++axis)
        currents[axis] = static_cast<double>(lines_.current(axis));
      values = currents_->values_of(currents, static_cast<double>(lines_.twice_charge()) / 2);
      currents_->add(values, 1);
    }
    if (files_powers_)
      file_closed_state(lines_.hops(), 1, density(), currents_ ? &values : nullptr, record());
    if (walk_) record().file_under_sector(lines_.baryon_number());
  }

  void observe() override {
    if (walk_) walk_->observe(lines_.baryon_number());
  }

  void archive_model(const Archive& archive) override {
    lines_.archive(archive.group("lines"));
    worms_.archive(archive.group("worms"));
    if (walk_) walk_->weights.archive(archive.group("weights"));
    if (phases_) phases_->archive(archive);
  }

  double sites_;
  double energy_of_event_;
  bool files_powers_;
  WorldLines lines_;
  WormPass worms_;
  MoveCount& first_hops_;
  Observable& sign_;
  Observable& energy_;
  Observable& energy_squared_;
  Observable& fraction_;
  std::optional<ChiralCurrents> currents_;
  std::optional<ChargeDensity> density_;
  // SU(N) only:
  std::optional<SectorWalk> walk_;
  std::optional<StaticBaryons> baryons_;
  std::optional<PhaseChanges> phases_;
  MoveCount* static_lines_ = nullptr;
};

std::vector<Formula> formulas(const Parameters& point) {
  std::vector<Formula> all;
  if (asks_for(point, "correlator")) all = TimeCorrelator::pion_masses(point);
  if (asks_for(point, "helicity") && point.mass == 0) all.push_back(ChiralCurrents::variance_ratio());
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
  if (MulticanonicalOption::is_chosen(point)) return SectorWalk::learning_sweeps(point);
  return point.group.special ? kForBaryons : kForMesons;
}

/// A baryon waits for a site without hops, and then lasts as long as it outweighs a lone spin. The errors
/// bound nothing if that is long, and baryons were due but hardly came.
bool may_miss_lasting_baryons(const PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 40;
  const Parameters& point = result.parameters;
  const double exponent = point.group.colours / point.temperature;
  const double log_stay = exponent * std::abs(point.mu) -
                          LoneSpin(point.group.colours, 2 * point.mass / point.temperature).log_weight;
  const MoveCount& changes = result.moves.at("charge_change");
  // A baryon costs the vacuum at least its pressure.
  const double log_due = exponent * (std::abs(point.mu) - onset_of_matter(point)) +
                         std::log(static_cast<double>(volume_of(point) * changes.attempts));
  return log_stay > std::log(kRareStay / 4) && changes.accepted < kEnoughChanges &&
         log_due > std::log(kRareStay) && !PhaseChanges::is_dense(result);
}

/// In a full lattice a lone spin is replaced at once, but neighbours that hop between them last. They come
/// only when two lone spins meet.
bool may_miss_bound_holes(const PointResult& result) {
  constexpr std::uint64_t kEnoughPairs = 100;
  const Parameters& point = result.parameters;
  const MoveCount& pairs = result.moves.at("first_hop");
  const std::uint64_t passes = result.moves.at("charge_change").attempts;
  // No site gains more than the vacuum's pressure.
  const double log_due =
      -2 * point.group.colours / point.temperature * (std::abs(point.mu) - onset_of_matter(point)) +
      std::log(static_cast<double>(volume_of(point) * passes));
  return PhaseChanges::is_dense(result) && 2 * pairs.attempts > passes && pairs.accepted < kEnoughPairs &&
         log_due > 0;
}

std::vector<Diagnostic> diagnose(const PointResult& result) {
  const Parameters& point = result.parameters;
  // Even mean-field theory has no first-order transition above this temperature.
  if (!point.group.special || point.temperature > mean_field_temperature(point) / 2) return {};
  const double doubt = 0.15 / static_cast<double>(point.lattice.size());  // of onset_of_matter
  if (auto stuck = PhaseChanges::diagnose(result, onset_of_matter(point), doubt)) return {std::move(*stuck)};
  if (may_miss_bound_holes(result)) return {PhaseChanges::lasting_holes()};
  if (!may_miss_lasting_baryons(result)) return {};
  return {PhaseChanges::charge_constant({"*"})};
}

ChainKind kind_of(bool is_multicanonical) {
  ChainKind kind{
      .make = [](const Parameters& point, int index,
                 Stream stream) { return std::make_unique<WorldLineChain>(point, index, stream); },
      .bytes_per_site =
          [=](const Parameters& point) {
            const std::size_t observables =
                10 + (asks_for(point, "correlator") ? TimeCorrelator::kSlices + 2 : 0);
            return WorldLines::bytes_per_site(point) +
                   (is_multicanonical ? SectorWalk::bytes_per_sector(observables) : 0);
          },
      .least_thermalization = least_thermalization,
      .formulas = formulas,
      .rare_stay = kRareStay,
      .needs_tuning = is_multicanonical,
      .learns_together = is_multicanonical,
      .relative_cost =
          [](const Parameters& point) { return static_cast<double>(WorldLines::slabs_for(point)); }};
  if (!is_multicanonical) kind.diagnose = diagnose;
  return kind;
}

}  // namespace

const ChainKind& chain_kind(const Parameters& point) {
  static const ChainKind direct = kind_of(false);
  static const ChainKind multicanonical = kind_of(true);
  return MulticanonicalOption::is_chosen(point) ? multicanonical : direct;
}

double reference_mu(const Parameters& point) { return onset_of_matter(point); }

}  // namespace mdp::internal::continuous_time
