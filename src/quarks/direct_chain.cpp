#include "quarks/direct_chain.hpp"

#include <algorithm>

#include "core/point.hpp"
#include "quarks/baryons/diquark_worms.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/missed_lines.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/defects/baryon_walk.hpp"
#include "quarks/defects/plain_medium.hpp"
#include "quarks/defects/vacancy_walk.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/phase_changes.hpp"
#include "quarks/measures/weight_sample.hpp"
#include "quarks/rare_events.hpp"

namespace mdp::internal {
namespace {

// The baryonic worms' work per site and pass. Diquark worms take over most of their task.
constexpr double kLoopEffort = 1;
constexpr double kLoopEffortBesideDiquarks = 0.25;

std::uint64_t direct_thermalization(const Parameters& point) {
  // Baryons settle more slowly than mesons, and small lattices can afford to wait for them.
  constexpr std::uint64_t kForMesons = 100;
  constexpr std::uint64_t kFewestForBaryons = 200;
  constexpr std::uint64_t kMostForBaryons = 1000;
  constexpr std::uint64_t kAffordableSiteSweeps = 2'000'000;
  if (!point.group.special) return kForMesons;
  return std::clamp<std::uint64_t>(kAffordableSiteSweeps / volume_of(point), kFewestForBaryons,
                                   kMostForBaryons);
}

}  // namespace

DirectChain::DirectChain(const Parameters& point, int index, Stream seeded, GaugeSector::Make make_gauge)
    : QuarkChain(point, index, seeded, point.mu, nullptr, make_gauge) {
  const bool has_baryons = point.group.special;
  const bool has_diquarks = DiquarkWorms::is_useful(point);
  const auto lines = static_cast<double>(torus().lines());
  const auto density = [this, lines] { return static_cast<double>(baryons.baryon_number()) / lines; };

  const double angle = baryon_angle(point);
  // An imaginary μ turns what has been measured, before the baryon number can change.
  const auto add_phase = [&](When when) {
    if (angle != 0) pass().add_step(when, [this](Phase) { record().file_under(baryons.filing()); });
  };
  baryons.turn_by(angle);

  add_meson_worms(point);
  add_phase(When::kMeasuredPass);
  if (gauge) gauge->add_moves(pass());
  if (has_diquarks)
    pass().add_move<DiquarkWorms>({"diquark_worm", DiquarkWorms::rate(torus()), "diquark_pass"}, baryons,
                                  record());
  if (has_baryons) add_line_moves(point);
  if (has_baryons)
    add_baryon_worms(has_diquarks ? kLoopEffortBesideDiquarks : kLoopEffort,
                     angle == 0 ? &averages : nullptr);
  if (has_baryons && needs_bridge(point)) pass().add_move<BridgedLines>({"line_bridge"}, baryons);
  if (gauge) gauge->add_measures(pass(), stream());
  pass().add_own_measure(When::kEveryPass, averages);
  auto& charge = pass().add_measure<ChargeDensity>(When::kEveryPass, "baryon", has_baryons ? 1 / lines : 0,
                                                   density, record());
  charge.turn_by(angle, record());
  if (gauge) {
    averages.sign_factor = charge.sign_factor = [this] { return gauge->sign_factor(); };
  }
  if (has_baryons) pass().add_measure<PhaseChanges>(When::kEveryPass, density, record());
  add_asked_measures(point, When::kMeasuredSweep);
  add_baryon_walks(point);
  if (asks_for(point, kReweighting) && !fugacity) add_weight_samples();
  if (gauge) gauge->add_loop_statistics(pass());
  if (!gauge)
    pass().add_measure<LoopStatistics<BaryonLoops>>(
        When::kMeasuredSweep, std::vector<const BaryonLoops*>{&baryons}, phases, record());
  add_carrier_census(fugacity.get(), point, torus(), pass(), record());
  add_phase(When::kMeasuredPass);
  add_phase(When::kMeasuredSweep);
  allow_for_quarks(point, covering, record());
}

void DirectChain::add_baryon_walks(const Parameters& point) {
  const auto medium = [&]() -> std::unique_ptr<Medium> {
    if (gauge) return gauge->medium();
    return std::make_unique<PlainMedium>(baryons);
  };
  if (asks_for(point, kBaryonCorrelator))
    pass().add_move<BaryonWalk>({"baryon_walk"}, point, medium(), baryons, stream(), record());
  if (asks_for(point, kNuclearPotential))
    pass().add_move<VacancyWalk>({"vacancy_walk"}, point, medium(), baryons, stream(), record());
}

void DirectChain::add_weight_samples() {
  pass().add_step(When::kMeasuredSweep, [this](Phase) {
    record().samples().offer([this] {
      WeightSample sample = sample_of({&covering}, baryons.sign());
      sample.baryons = static_cast<double>(baryons.baryon_number());
      if (gauge) sample.log_gauge_weights = gauge->log_weights();
      return sample;
    });
  });
}

Snapshot DirectChain::snapshot() const {
  if (gauge) return gauge->snapshot();
  return take_snapshot(covering, phases, [&](const Loop& loop) { return baryons.sign_of(loop); });
}

ChainKind DirectChain::kind(const Parameters& point, GaugeSector::Make make_gauge) {
  const auto make = [=](const Parameters& own, int index, Stream stream) {
    return std::make_unique<DirectChain>(own, index, stream, make_gauge);
  };
  const std::size_t bytes = bytes_per_site(point) +
                            (DiquarkWorms::is_useful(point) ? DiquarkWorm::kBytesPerSite : 0) +
                            (asks_for(point, kBaryonCorrelator) || asks_for(point, kNuclearPotential)
                                 ? 2 * PlainMedium::kBytesPerSite
                                 : 0);
  ChainKind kind{make, {bytes, direct_thermalization(point)}, {formulas(point)}};
  if (point.group.special) kind.checks.push_back({check_missed_lines});
  if (!point.measure.empty()) kind.checks.push_back({check_defect_walks});
  return kind;
}

}  // namespace mdp::internal
