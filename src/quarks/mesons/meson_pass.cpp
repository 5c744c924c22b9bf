#include "quarks/mesons/meson_pass.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>

namespace mdp::internal {
namespace {

// Loops are updated around an open worm where (2m)²V, the weight of a pair of monomers, is below the first of
// these, and there are at most that many monomers: the two sources and one such pair.
constexpr double kRarePairs = 0.25;
constexpr std::int64_t kMostMonomersUpdated = 4;
// Only for a run without thermalization: below this mV, those updates make a worm that much longer.
constexpr double kLightMassTimesVolume = 10;
constexpr double kCostOfUpdates = 30;
// A worm of more steps than these, and these for each site, will never close.
constexpr std::int64_t kHangingSteps = 100'000'000;
constexpr std::int64_t kHangingStepsPerSite = 1000;
// With fewer monomers than this on average, the failed attempts that make their number change sooner are
// wasted.
constexpr double kFewestMonomersTraded = 0.01;
/// Enough steps to move each dimer once.
double steps_per_pass(const Covering& covering) {
  return static_cast<double>(covering.torus().volume()) * std::max(covering.colours(), 2) / 2;
}

/// A rough length of a worm: it meets a monomer, or else its tail.
double guess_steps(const Covering& covering, double mass, bool updates_loops) {
  const auto volume = static_cast<double>(covering.torus().volume());
  const double steps = 2 + (mass > 0 ? std::min(1 / mass, volume) : 2 * std::sqrt(volume));
  return updates_loops && mass * volume < kLightMassTimesVolume ? kCostOfUpdates * steps : steps;
}

/// What a pair of monomers weighs, over (2m)². It is about 1, but on a hot lattice, where both have to lie on
/// one line of heavy temporal dimers, about 1/T.
double weight_of_pair(const Covering& covering, double gamma) {
  constexpr double kHot = 4;  // γ²/N_t
  return std::min(kHot * covering.torus().extents().back() / (gamma * gamma), 1.0);
}

/// Where pairs of monomers come and go freely, the closed chain reaches all that those updates would.
std::int64_t most_monomers_updated(const Covering& covering, double mass, OpenUpdates updates) {
  const bool monomers_are_rare = MesonPass::are_monomers_rare(mass, covering.torus().volume());
  return updates != OpenUpdates::kNone && monomers_are_rare ? kMostMonomersUpdated : 0;
}

}  // namespace

MesonPass::MesonPass(Covering& covering, double mass, double gamma, OpenUpdates updates, Measurements& record,
                     int flavours, RareMesons::Missed missed)
    : covering_(covering),
      record_(record),
      mass_(mass),
      flavours_(flavours),
      weight_per_monomer_(1 / std::max(4 * mass * mass * static_cast<double>(covering.torus().volume()),
                                       std::numeric_limits<double>::min())),
      weight_of_pair_(weight_of_pair(covering, gamma)),
      most_measured_closed_(weight_of_pair_ / weight_per_monomer_),
      most_monomers_updated_(most_monomers_updated(covering, mass * std::sqrt(weight_of_pair_), updates)),
      worm_(covering, mass, gamma, mass == 0 && updates != OpenUpdates::kMovesSources),
      starts_(covering),
      worm_count_(steps_per_pass(covering), guess_steps(covering, mass, most_monomers_updated_ > 0)),
      condensate_(record.declare("condensate", Weighting::kSigned)),
      condensate_abs_(record.declare("condensate_abs", Weighting::kPlain)),
      susceptibility_(record.declare("susceptibility", Weighting::kSigned)),
      susceptibility_abs_(record.declare("susceptibility_abs", Weighting::kPlain)),
      rare_(covering, mass, most_monomers_updated_ > 0, missed, record),
      steps_(record.declare_move("meson_step")) {}

bool MesonPass::are_monomers_rare(double mass, std::size_t volume) {
  return 4 * mass * mass * static_cast<double>(volume) < kRarePairs;
}

double MesonPass::run_worm(Site start, int sign, Stream& stream, MesonCorrelator& correlator) {
  correlator.open(start, worm_.head());
  double total = 0;
  while (worm_.is_open()) {
    const Site head = worm_.head();
    const double weight = worm_.advance(stream, 1);
    correlator.visit(head, sign * weight);
    total += weight;
  }
  correlator.close(worm_);
  return total;
}

// The number of attempts, their acceptance and the estimator depend on the loops, which stay as they are, but
// never on the mesons.
MesonPass::Condensate MesonPass::run_past_fixed_loops(Phase phase, int sign, Stream& stream,
                                                      MesonCorrelator* correlator) {
  starts_.survey();
  const auto volume = static_cast<double>(covering_.torus().volume());
  const auto candidates = static_cast<double>(starts_.candidates());
  const auto free_sites = static_cast<double>(starts_.free_sites());
  Sums sums;
  if (candidates == 0) {
    sums.add_attempts(1, sign);
    if (correlator != nullptr) correlator->end_pass(1, sums.sign);
    return finish(phase, 1, sums);
  }

  MonomerFlows flows{.origin = covering_.monomer_count()};
  if (mass_ > 0) flows.slots = static_cast<double>(starts_.count_movable_slots());
  const bool is_controlled = control_.applies_to(flows.slots);
  const bool trades_monomers = control_.density() * flows.slots >= kFewestMonomersTraded;
  const double acceptance = trades_monomers ? worm_.best_dimer_acceptance(control_.density()) : 1;
  worm_.set_openings(acceptance, candidates / volume);
  worm_.track_absorption(is_controlled);
  flows.closing_rate = covering_.colours() * candidates * worm_.closing_probability();
  flows.absorbing_rate = covering_.colours() * candidates * worm_.hop_probability() / acceptance;
  most_measured_closed_ = 4 * mass_ * mass_ * candidates * weight_of_pair_;
  const auto is_open_term = [&](std::int64_t monomers) {
    return !is_controlled && is_measured_open(monomers);
  };

  // The work goes with the root of the free sites' share, so that a few holes cost little and are still
  // measured better than their number is.
  const double worms_per_attempt = free_sites / candidates / worm_.attempts_per_worm();
  const double worms = static_cast<double>(worm_count_.worms()) * std::sqrt(free_sites / volume);
  starts_.begin(std::max<std::int64_t>(std::llround(worms / worms_per_attempt), 1), acceptance,
                worm_.is_large() && !starts_.uses_list() ? worm_.pack() : nullptr);

  std::int64_t attempts = 0;
  std::int64_t steps = 0;
  while (starts_.has_attempts()) {
    const WormStarts::Start start = starts_.next(stream);
    const std::int64_t before = covering_.monomer_count();
    attempts += start.attempts;
    flows.add_attempts(start.attempts, before);
    if (!is_open_term(before))
      sums.add(before, sign, static_cast<double>(start.attempts * before) * weight_per_monomer_);
    if (!start.found) break;
    worm_.open(start.site, start.slot);
    if (!worm_.is_open()) continue;

    const std::int64_t monomers = covering_.monomer_count();
    const double weight =
        correlator != nullptr ? run_worm(start.site, sign, stream, *correlator) : worm_.advance(stream);
    flows.add_worm(worm_.steps(), worm_.absorption(), monomers);
    if (is_open_term(monomers)) sums.add(monomers, sign, weight);
    steps += worm_.steps();
    ++worms_.accepted;
    steps_.accepted += worm_.moves();
    if (phase == Phase::kThermalizing && worm_count_.has_overshot(static_cast<double>(steps))) break;
  }
  worm_.unpack();
  steps_.attempts += steps;
  sums.add_attempts(attempts, sign);

  if (is_controlled) {
    const MonomerControl::Corrections corrections = control_.corrections(flows, flavours_);
    sums.add_terms(sign, corrections.monomers * weight_per_monomer_, corrections.pairs * weight_per_monomer_);
    if (phase == Phase::kMeasuring) rare_.allow_for_loop(control_.density(), free_sites);
  }
  if (phase == Phase::kThermalizing) {
    const double made = static_cast<double>(attempts) * worms_per_attempt;
    worm_count_.learn(made, made + static_cast<double>(steps));
    control_.learn(flows, sums.condensate_abs / sums.closed / weight_per_monomer_);
  }
  if (correlator != nullptr) correlator->end_pass(attempts, sums.sign);
  return finish(phase, attempts, sums);
}

void MesonPass::refuse_to_hang() const {
  if (worm_.steps() >
      kHangingSteps + kHangingStepsPerSite * static_cast<std::int64_t>(covering_.torus().volume())) {
    throw std::runtime_error(
        "loops have locked a worm open, so the chain is far from equilibrium; raise \"thermalization\"");
  }
}

void MesonPass::add_sums(std::int64_t worms, const Sums& sums) {
  const auto count = static_cast<double>(worms);
  condensate_.add(2 * mass_ * sums.condensate / count, sums.sign / count);
  condensate_abs_.add(2 * mass_ * sums.condensate_abs / count, sums.closed / count);
  const auto others = static_cast<double>(other_monomers_);
  susceptibility_.add(flavours_ * (sums.susceptibility + others * sums.condensate) / count,
                      sums.sign / count);
  susceptibility_abs_.add(flavours_ * (sums.susceptibility_abs + others * sums.condensate_abs) / count,
                          sums.closed / count);
}

void MesonPass::file_under(const Filing& filing, const Sums& sums, MesonCorrelator* correlator) {
  add_sums(worm_count_.worms(), sums);
  if (correlator != nullptr) {
    correlator->pair_visits(worm_.head());
    correlator->end_pass(worm_count_.worms(), sums.sign);
  }
  record_.file_under(filing);
}

MesonPass::Condensate MesonPass::finish(Phase phase, std::int64_t worms, const Sums& sums) {
  add_sums(worms, sums);
  const auto count = static_cast<double>(worms);
  worms_.attempts = worms;
  if (phase == Phase::kMeasuring) rare_.allow_for_hole();
  if (phase == Phase::kThermalizing) worm_.tune();
  return {2 * mass_ * sums.condensate / count, sums.sign / count};
}

void MesonPass::archive(const Archive& archive) {
  worm_.archive(archive.group("worm"));
  worm_count_.archive(archive.group("pace"));
  control_.archive(archive.group("control"));
}

}  // namespace mdp::internal
