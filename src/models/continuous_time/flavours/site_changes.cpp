#include "models/continuous_time/flavours/site_changes.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <cmath>
#include <limits>

#include "core/point.hpp"
#include "models/continuous_time/flavours/twists.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::continuous_time {

SiteChanges::SiteChanges(FlavourLines& lines, const Parameters& point, double mu, SectorWeights* sectors,
                         Fugacity* fugacity, std::function<void(Stream&)> stir)
    : lines_(lines),
      states_(lines.states()),
      sectors_(sectors),
      fugacity_(fugacity),
      stir_(std::move(stir)),
      trace_(lines, point.mass),
      fading_(lines, point, mu, sectors),
      proposals_{make_proposal(point, mu, false), make_proposal(point, mu, true)} {}

/// Half of the proposals follow the weights of a lone site. Hops, or the weights of a walk, may favour any
/// other state, so the rest are even. Only the rarer kind of baryon gets fewer.
SiteChanges::Proposal SiteChanges::make_proposal(const Parameters& point, double mu, bool has_hops) const {
  constexpr double kRarerKind = 0.1;
  const double log_fugacity = lines_.colours() * mu / point.temperature;
  Proposal proposal;
  std::vector<double> lone;
  std::vector<double> even;
  for (int state = 0; state < states_.size(); ++state) {
    const SiteStates::State& own = states_[state];
    const double most = SiteTrace::most_monomers(own, lines_.colours());
    const double log_weight = (mu_isospin(point) * own.twice_isospin + point.mass * most) / point.temperature;
    const bool is_barred = own.baryon != 0 && (!point.group.special || (has_hops && most == 0));
    const double barred = is_barred ? -std::numeric_limits<double>::infinity() : 0;
    proposal.log_weights.push_back(log_weight);
    lone.push_back(barred + log_weight + log_fugacity * own.baryon);
    even.push_back(barred + std::clamp(2 * log_fugacity * own.baryon, std::log(kRarerKind), 0.0) -
                   std::log(states_.first_with(own.baryon + 1) - states_.first_with(own.baryon)));
  }
  const auto [all_lone, all_even] = std::pair(log_sum(lone), log_sum(even));
  std::vector<double> chances;
  for (int state = 0; state < states_.size(); ++state) {
    const double chance = std::exp(lone[state] - all_lone) + std::exp(even[state] - all_even);
    chances.push_back(chance);
    proposal.log_weights[state] -= std::log(chance);
  }
  proposal.states = boost::random::discrete_distribution<int>(chances);
  return proposal;
}

SiteChanges::Candidate SiteChanges::draw_state(Candidate present, Stream& stream) {
  // Most proposals fail after an entry or two, which costs less than to gather the site.
  constexpr int kProposals = 4;
  const bool has_hops = trace_.hops() > 0;
  const Proposal& proposal = proposals_[has_hops ? 1 : 0];
  const auto log_weight = [&](Candidate own) {
    const double log_amplitude = trace_.log_amplitude(own.state);
    if (std::isinf(log_amplitude)) return log_amplitude;
    const int stages = has_hops ? 1 : stages_of(own.state);
    return log_amplitude + proposal.log_weights[own.state] +
           fading_.log_weight(states_[own.state].baryon, own.stage) + (stages > 1 ? std::log(stages) : 0);
  };
  std::optional<double> of_present;
  for (int i = 0; i < kProposals; ++i) {
    Candidate other{proposal.states(stream), present.stage};
    if (!has_hops) other.stage = stages_of(other.state) > 1 ? stream.below(stages_of(other.state)) : 0;
    if (other.state == present.state && other.stage == present.stage) continue;
    const double of_other = log_weight(other);
    if (std::isinf(of_other)) continue;
    if (!of_present) of_present = log_weight(present);
    if (boost::random::exponential_distribution<double>()(stream) < *of_present - of_other) continue;
    present = other;
    of_present = of_other;
  }
  return present;
}

int SiteChanges::draw_stage(Candidate present, Stream& stream) {
  if (stages_of(present.state) == 1) return 0;
  stage_weights_.clear();
  for (int stage = 0; stage < stages_of(present.state); ++stage)
    stage_weights_.push_back(trace_.hops() * std::log(fading_.strength(stage)) +
                             fading_.log_weight(states_[present.state].baryon, stage));
  const double largest = std::ranges::max(stage_weights_);
  for (double& weight : stage_weights_) weight = std::exp(weight - largest);
  return stream.draw_index(stage_weights_);
}

void SiteChanges::change(Site site, Phase phase, Stream& stream, Tally& tally) {
  const Candidate before{lines_.cell(site, 0)->level(), fading_.stage_at(site)};
  trace_.gather(site, stream);
  fading_.look_around(site);
  if (phase == Phase::kThermalizing) fading_.note(lines_.baryon(site), before.stage, trace_.gathered());
  Candidate after = draw_state(before, stream);
  if (after.state != before.state) {
    const auto replace = [&] { lines_.set_line(site, after.state, trace_.draw_way(after.state, stream)); };
    const auto undo = [&] { lines_.set_line(site, before.state, trace_.gathered()); };
    const bool turns_sign =
        lines_.is_twisted(site) && (states_[after.state].baryon - lines_.baryon(site)) % 2 != 0;
    if (!try_signs(turns_sign ? fugacity_ : nullptr, {&site, 1}, stream, replace, undo)) after = before;
  }
  lines_.set_strength(site, fading_.strength(draw_stage(after, stream)));
  tally.add(lines_.baryon(site) != states_[before.state].baryon);
  if (sectors_ != nullptr) sectors_->visit(lines_.baryon_number());
}

void SiteChanges::attempt(Phase phase, Stream& stream, Tally& tally) {
  // So long a stay shows that the chain is in a phase whose links lose less than it has learned.
  constexpr int kLongestStay = 20'000;
  // A chain that is looked at only while it is among some of its states samples those with their weights.
  for (int sweeps = 1;; ++sweeps) {
    lines_.space().for_each_site([&](Site site) { change(site, phase, stream, tally); });
    if (phase == Phase::kThermalizing) fading_.lost_hops().learn();
    if (sectors_ != nullptr) return fading_.try_other_layer(phase, stream);
    if (lines_.faded_sites() == 0) return;
    if (sweeps % kLongestStay == 0) fading_.lost_hops().lower();
    stir_(stream);
  }
}

}  // namespace mdp::internal::continuous_time
