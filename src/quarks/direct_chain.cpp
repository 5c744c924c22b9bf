// Quarks at one chemical potential.
#include <algorithm>
#include <cmath>

#include "core/point.hpp"
#include "estimates/diagnostics.hpp"
#include "quarks/baryons/diquark_worms.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/covering_snapshot.hpp"
#include "quarks/loops/loop_statistics.hpp"
#include "quarks/measures/charge_density.hpp"
#include "quarks/measures/phase_changes.hpp"
#include "quarks/quark_chain.hpp"

namespace mdp::internal {
namespace {

// The baryonic worms' work per site and pass. Diquark worms take over most of their task.
constexpr double kLoopEffort = 1;
constexpr double kLoopEffortBesideDiquarks = 0.25;

/// ln of the passes for which a static baryon survives the heatbath: its weight over that of static mesons.
double log_static_stay(const Parameters& point) {
  const int time = point.lattice.back();
  return point.group.colours * time * (std::log(point.gamma) + std::abs(point.mu)) -
         LineSum(point.group.colours, time, point.mass, point.gamma).log_static_weight();
}

/// The bridge doubles the cost of a pass. It pays on a lattice of few lines, where one of them is much of the
/// density, if the heatbath is slow and neither the vacuum nor the full lattice is out of reach.
bool needs_bridge(const Parameters& point) {
  constexpr double kLogSlowStay = 1;
  return space_volume(point) <= PhaseChanges::kFewLines &&
         point.lattice.back() <= LineBridge::kLongestDirect && log_static_stay(point) > kLogSlowStay &&
         lines_can_change(point, point.mu);
}

class DirectChain final : public QuarkChain {
 public:
  DirectChain(const Parameters& parameters, int index, Stream stream, GaugeSector::Make make_gauge)
      : QuarkChain(parameters, index, stream, parameters.mu, nullptr, make_gauge,
                   {DiquarkPass::is_useful(parameters) ? kLoopEffortBesideDiquarks : kLoopEffort}),
        loop_statistics_(gauge ? nullptr : std::make_unique<LoopStatistics>(phases, record())),
        density_("baryon", parameters.group.special ? 1 / static_cast<double>(lines()) : 0, record()) {
    if (!parameters.group.special) return;
    phase_changes_.emplace(record());
    if (DiquarkPass::is_useful(parameters)) diquarks_.emplace(covering, parameters, record());
    if (!needs_bridge(parameters)) return;
    bridge_.emplace(covering, parameters.mass, parameters.mu, parameters.gamma);
    bridged_lines_ = &record().declare_move("line_bridge");
  }

  [[nodiscard]] Snapshot snapshot() const override {
    if (gauge) return gauge->snapshot();
    return take_snapshot(covering, phases, [&](const Loop& loop) { return baryons.sign_of(loop); });
  }

 private:
  void pass(Phase phase) override {
    const std::int64_t charge = baryons.baryon_number();
    move_mesons(phase);
    if (gauge) gauge->update(phase, stream());
    if (gauge && phase == Phase::kMeasuring) gauge->measure(stream());
    if (phase_changes_) {
      if (diquarks_) baryons.account_for(1, diquarks_->run(phase, stream()));
      move_lines();
      run_loop_worms(phase, averages);
    } else {
      averages.add(baryons.sign());
    }
    averages.end_pass();
    if (bridge_) baryons.bridge_lines(*bridge_, stream(), *bridged_lines_);

    const double density = static_cast<double>(baryons.baryon_number()) / static_cast<double>(lines());
    density_.add(density, baryons.sign());
    if (phase_changes_) phase_changes_->note(density, baryons.baryon_number() != charge);
  }

  void observe() override {
    measures().take(baryons.sign());
    if (gauge) return gauge->count_loops();
    loop_statistics_->add(covering, baryons);
    loop_statistics_->end(baryons.measured_sign());
  }

  void archive_model(const Archive& archive) override {
    QuarkChain::archive_model(archive);
    if (phase_changes_) phase_changes_->archive(archive);
    if (diquarks_) diquarks_->archive(archive.group("diquark_pass"));
  }

  std::unique_ptr<LoopStatistics> loop_statistics_;  // unless the gauge sector counts the loops
  ChargeDensity density_;
  // SU(N) only:
  std::optional<PhaseChanges> phase_changes_;
  std::optional<DiquarkPass> diquarks_;
  std::optional<LineBridge> bridge_;
  MoveCount* bridged_lines_ = nullptr;
};

std::size_t direct_bytes(const Parameters& parameters) {
  return QuarkChain::bytes_per_site(parameters) +
         (DiquarkPass::is_useful(parameters) ? DiquarkWorm::kBytesPerSite : 0);
}

std::uint64_t direct_thermalization(const Parameters& parameters) {
  // Baryons settle more slowly than mesons, and small lattices can afford to wait for them.
  constexpr std::uint64_t kForMesons = 100;
  constexpr std::uint64_t kFewestForBaryons = 200;
  constexpr std::uint64_t kMostForBaryons = 1000;
  constexpr std::uint64_t kAffordableSiteSweeps = 2'000'000;
  if (!parameters.group.special) return kForMesons;
  return std::clamp<std::uint64_t>(kAffordableSiteSweeps / volume_of(parameters), kFewestForBaryons,
                                   kMostForBaryons);
}

/// Whether the baryon number changed that often. An older release did not count.
bool has_changed_charge(const PointResult& result, std::uint64_t times) {
  const auto counted = result.moves.find("charge_change");
  return counted == result.moves.end() ? !result.observables.at("baryon_density_abs").is_bound
                                       : counted->second.accepted >= times;
}

/// Whether lines of that weight may have been due for more passes than the errors allow for.
bool may_outweigh_allowance(double log_weight, const PointResult& result) {
  constexpr double kLogDoubt = 3;  // of Bethe's estimate for a single line, which leaves out its kinks
  const auto line_passes =
      static_cast<double>(space_volume(result.parameters) * result.moves.at("phase_change").attempts);
  return log_weight + kLogDoubt > std::log(ChainKind().rare_stay / line_passes);
}

/// In the vacuum. The errors bound nothing if a baryon would last for longer than ChainKind::rare_stay, and
/// has hardly been seen.
bool may_miss_lasting_baryons(const PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 40;
  const Parameters& point = result.parameters;
  const double allowed = ChainKind().rare_stay;
  const double kinks_meet = point.lattice.back() * point.lattice.back() / 2.0;  // they walk at random
  // Stays are exponential, so the longest are several times their mean.
  const bool lasts =
      kinks_meet > allowed || (!needs_bridge(point) && log_static_stay(point) > std::log(allowed / 4));
  return lasts && !has_changed_charge(result, kEnoughChanges) &&
         may_outweigh_allowance(log_line_excess(point, point.mu), result);
}

/// In a full lattice. A static hole is filled at once, but one with kinks lasts until they meet, and no move
/// makes it directly. Where most holes have kinks, about one static hole in fifty gets some.
bool may_miss_kinked_holes(const PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 1000;  // for ten such holes
  constexpr double kMostlyKinked = 1.5;  // kinks in a hole, at which those with some outweigh the rest
  const Parameters& point = result.parameters;
  const int time = point.lattice.back();
  if (!KinkedLine::is_useful(point.group.colours, time, point.mass)) return false;
  // A kink takes one site from the hole's mesons.
  const double log_site =
      LineSum(point.group.colours, time, point.mass, point.gamma).log_static_weight() / time;
  const double kinks = 2 * static_cast<double>(point.lattice.size() - 1) * time * std::exp(-log_site);
  return kinks > kMostlyKinked && !has_changed_charge(result, kEnoughChanges) &&
         may_outweigh_allowance(-log_line_excess(point, point.mu), result);
}

std::vector<Diagnostic> diagnose_direct(const PointResult& result) {
  if (!result.parameters.group.special) return {};
  constexpr double kDoubt = 0.05;  // of Bethe's estimate
  if (auto stuck = PhaseChanges::diagnose(result, onset_of_matter(result.parameters), kDoubt))
    return {std::move(*stuck)};
  if (PhaseChanges::is_dense(result)) {
    if (!may_miss_kinked_holes(result)) return {};
    return {PhaseChanges::lasting_holes()};
  }
  if (!may_miss_lasting_baryons(result)) return {};
  return {PhaseChanges::charge_constant({"baryon_density*", "baryon_susceptibility", "temporal_baryon_hops",
                                         "spatial_baryon_hops", "loop_fraction*", "sign", "delta_f"})};
}

}  // namespace

ChainKind direct_quark_chain(GaugeSector::Make make_gauge) {
  const auto make = [=](const Parameters& point, int index, Stream stream) {
    return std::make_unique<DirectChain>(point, index, stream, make_gauge);
  };
  return {make, direct_bytes, direct_thermalization, diagnose_direct, QuarkChain::formulas};
}

}  // namespace mdp::internal
