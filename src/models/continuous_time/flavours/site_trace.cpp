#include "models/continuous_time/flavours/site_trace.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <cmath>
#include <limits>

namespace mdp::internal::continuous_time {

SiteTrace::SiteTrace(const FlavourLines& lines, double mass)
    : lines_(lines),
      states_(lines.states()),
      slots_per_slab_(mass * lines.slab_time()),
      scratch_(states_.size() + SiteStates::kMostAlike) {}

void SiteTrace::gather(Site site, Stream& stream) {
  const int idle =
      2 * lines_.colours() - most_monomers(states_[lines_.cell(site, 0)->level()], lines_.colours());
  const double rate = slots_per_slab_ * idle;
  const auto gap = [&] {
    return rate > 0 ? boost::random::exponential_distribution<double>()(stream) / rate
                    : std::numeric_limits<double>::infinity();
  };
  gathered_.clear();
  entries_.clear();
  hops_ = 0;
  double slot = gap();  // in slabs
  for (std::size_t slab = 0; slab < lines_.slabs(); ++slab) {
    for (const Event* event = lines_.cell(site, slab) + 1;; ++event) {
      for (double ticks = 0;
           (ticks = (slot - static_cast<double>(slab)) * Event::kTicks) < static_cast<double>(event->time());
           slot += gap()) {
        // No two events of a site may have one time.
        const auto time = static_cast<std::int64_t>(ticks);
        const bool is_later =
            entries_.empty() || entries_.back().slab < slab || entries_.back().event.time() < time;
        if (time > 0 && is_later) entries_.push_back({slab, Event::at(time, 0, Event::kMonomer)});
      }
      if (event->is_end()) break;
      entries_.push_back(gathered_.emplace_back(FlavourLines::Entry{slab, *event}));
      hops_ += event->kind() != Event::kMonomer ? 1 : 0;
    }
  }
}

template <class Visit>
void SiteTrace::for_each_step(Event event, const Visit& visit) const {
  if (event.kind() != Event::kMonomer) return visit(event.step(), 1);
  if (idle_ > 0) visit(steps::kNone, idle_);
  for (int step = 0; step < steps::kInFamily; ++step) visit(step, 1);
}

double SiteTrace::advance(Event event) {
  const Stage last = stages_.back();
  Stage next{states_.size(), 0, amplitudes_.size()};
  const auto add = [&](int state, double amplitude) {
    scratch_[state] += amplitude;
    next.first = std::min(next.first, state);
    next.end = std::max(next.end, state + 1);
  };
  for (int state = last.first; state < last.end; ++state) {
    const double amplitude = amplitudes_[last.offset + state - last.first];
    if (amplitude == 0) continue;
    for_each_step(event, [&](int step, int factor) {
      if (step == steps::kNone) return add(state, factor * amplitude);
      const SiteStates::Weights& outcomes = states_.outcomes(state, step);
      for (int rank = 0, sum = 0; sum < outcomes.total(); sum = outcomes.sums[rank++])
        add(outcomes.first + rank, (outcomes.sums[rank] - sum) * amplitude);
    });
  }
  double sum = 0;
  for (int state = next.first; state < next.end; ++state)
    sum += amplitudes_.emplace_back(std::exchange(scratch_[state], 0));
  stages_.push_back(next);
  return sum;
}

double SiteTrace::log_amplitude(int state) {
  constexpr double kLarge = 1e100;
  constexpr double kNothing = -std::numeric_limits<double>::infinity();
  idle_ = 2 * lines_.colours() - most_monomers(states_[state], lines_.colours());
  stages_.assign(1, {state, state + 1, 0});
  amplitudes_.assign(1, 1);
  double log_unit = 0;
  for (const FlavourLines::Entry& entry : entries_) {
    const double sum = advance(entry.event);
    if (sum == 0) return kNothing;
    if (sum < kLarge) continue;
    log_unit += std::log(sum);
    for (double& amplitude : std::span(amplitudes_).subspan(stages_.back().offset)) amplitude /= sum;
  }
  const Stage& last = stages_.back();
  if (state < last.first || state >= last.end) return kNothing;
  return log_unit + std::log(amplitudes_[last.offset + state - last.first]);
}

const std::vector<FlavourLines::Entry>& SiteTrace::draw_way(int state, Stream& stream) {
  way_.clear();
  if (entries_.empty()) return way_;
  log_amplitude(state);
  for (std::size_t i = entries_.size(); i-- > 0;) {
    const Stage& stage = stages_[i];
    const Event event = entries_[i].event;
    double sum = 0;
    std::pair<int, int> drawn;  // the state before, and the step
    for (int before = stage.first; before < stage.end; ++before) {
      const double amplitude = amplitudes_[stage.offset + before - stage.first];
      if (amplitude == 0) continue;
      for_each_step(event, [&](int step, int factor) {
        if (step == steps::kNone ? before != state : !states_.leads_to(before, step, state)) return;
        const double weight =
            amplitude * (step == steps::kNone ? factor : states_.element(before, step, state));
        sum += weight;
        if (sum == weight || stream.uniform() * sum < weight) drawn = {before, step};
      });
    }
    if (drawn.second != steps::kNone)
      way_.push_back({entries_[i].slab, Event::at(event.time(), state, event.kind(), drawn.second)});
    state = drawn.first;
  }
  std::ranges::reverse(way_);
  return way_;
}

}  // namespace mdp::internal::continuous_time
