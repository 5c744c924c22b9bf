#include "quarks/baryons/missed_lines.hpp"

#include <cmath>

#include "core/point.hpp"
#include "estimates/rare_events.hpp"
#include "quarks/baryons/kinked_line.hpp"
#include "quarks/baryons/line_bridge.hpp"
#include "quarks/baryons/line_sum.hpp"
#include "quarks/baryons/onset.hpp"
#include "quarks/measures/phase_changes.hpp"

namespace mdp::internal {
namespace {

/// ln of the passes for which a static baryon survives the heatbath: its weight over that of static mesons.
double log_static_stay(const Parameters& point) {
  return LineSum(point.group.colours, point.lattice.back(), point.mass, point.gamma)
      .log_baryon_weight(std::abs(point.mu));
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
  return log_weight + kLogDoubt > std::log(kUsualRareStay / line_passes);
}

/// In the vacuum. The errors bound nothing if a baryon would last for longer than the usual stay, and
/// has hardly been seen.
bool may_miss_lasting_baryons(const PointResult& result) {
  constexpr std::uint64_t kEnoughChanges = 40;
  const Parameters& point = result.parameters;
  const double kinks_meet = point.lattice.back() * point.lattice.back() / 2.0;  // they walk at random
  // Stays are exponential, so the longest are several times their mean.
  const bool lasts = kinks_meet > kUsualRareStay ||
                     (!needs_bridge(point) && log_static_stay(point) > std::log(kUsualRareStay / 4));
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

}  // namespace

/// The bridge doubles the cost of a pass. It pays on a lattice of few lines, where one of them is much of the
/// density, if the heatbath is slow and neither the vacuum nor the full lattice is out of reach.
bool needs_bridge(const Parameters& point) {
  constexpr double kLogSlowStay = 1;
  return space_volume(point) <= PhaseChanges::kFewLines &&
         point.lattice.back() <= LineBridge::kLongestDirect && log_static_stay(point) > kLogSlowStay &&
         lines_can_change(point, point.mu);
}

void check_missed_lines(PointResult& result) {
  constexpr double kDoubt = 0.05;  // of Bethe's estimate
  const Parameters& point = result.parameters;
  const double onset = onset_of_matter(point);
  double doubt = kDoubt * std::abs(onset);
  // Pions around a short axis add to the pressure of the vacuum, which then lasts to a larger μ.
  for (std::size_t axis = 0; axis + 1 < point.lattice.size() && PhaseChanges::is_dense(result); ++axis)
    doubt += std::pow(point.lattice[axis], -static_cast<double>(point.lattice.size())) *
             std::exp(-2 * point.mass * point.lattice[axis]) / point.group.colours;
  if (auto stuck = PhaseChanges::diagnose(result, onset, doubt)) {
    result.diagnostics.push_back(std::move(*stuck));
  } else if (PhaseChanges::is_dense(result)) {
    if (may_miss_kinked_holes(result)) result.diagnostics.push_back(PhaseChanges::lasting_holes());
  } else if (may_miss_lasting_baryons(result)) {
    result.diagnostics.push_back(
        PhaseChanges::charge_constant({"baryon_density*", "baryon_susceptibility", "temporal_baryon_hops",
                                       "spatial_baryon_hops", "loop_fraction*", "sign", "delta_f"}));
  }
}

}  // namespace mdp::internal
