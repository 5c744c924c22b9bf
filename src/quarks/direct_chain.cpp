#include "quarks/direct_chain.hpp"

#include <algorithm>

#include "core/point.hpp"
#include "quarks/baryons/diquark_worms.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/missed_lines.hpp"
#include "quarks/carriers/census.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/phase_changes.hpp"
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

  add_meson_worms(point);
  if (gauge) gauge->add_moves(pass());
  if (has_diquarks)
    pass().add_move<DiquarkWorms>({"diquark_worm", DiquarkWorms::rate(torus()), "diquark_pass"}, baryons,
                                  record());
  if (has_baryons) add_line_moves(point);
  if (has_baryons) add_baryon_worms(has_diquarks ? kLoopEffortBesideDiquarks : kLoopEffort, &averages);
  if (has_baryons && needs_bridge(point)) pass().add_move<BridgedLines>({"line_bridge"}, baryons);
  if (gauge) gauge->add_measures(pass(), stream());
  pass().add_own_measure(When::kEveryPass, averages);
  auto& charge = pass().add_measure<ChargeDensity>(When::kEveryPass, "baryon", has_baryons ? 1 / lines : 0,
                                                   density, record());
  if (gauge) {
    averages.sign_factor = charge.sign_factor = [this] { return gauge->sign_factor(); };
  }
  if (has_baryons) pass().add_measure<PhaseChanges>(When::kEveryPass, density, record());
  add_asked_measures(point, When::kMeasuredSweep);
  if (gauge) gauge->add_loop_statistics(pass());
  if (!gauge)
    pass().add_measure<LoopStatistics<BaryonLoops>>(
        When::kMeasuredSweep, std::vector<const BaryonLoops*>{&baryons}, phases, record());
  add_carrier_census(fugacity.get(), point, torus(), pass(), record());
  allow_for_quarks(point, covering, record());
}

Snapshot DirectChain::snapshot() const {
  if (gauge) return gauge->snapshot();
  return take_snapshot(covering, phases, [&](const Loop& loop) { return baryons.sign_of(loop); });
}

ChainKind DirectChain::kind(const Parameters& point, GaugeSector::Make make_gauge) {
  const auto make = [=](const Parameters& own, int index, Stream stream) {
    return std::make_unique<DirectChain>(own, index, stream, make_gauge);
  };
  const std::size_t bytes =
      bytes_per_site(point) + (DiquarkWorms::is_useful(point) ? DiquarkWorm::kBytesPerSite : 0);
  ChainKind kind{make, {bytes, direct_thermalization(point)}, {formulas(point)}};
  if (point.group.special) kind.checks.push_back({check_missed_lines});
  return kind;
}

}  // namespace mdp::internal
