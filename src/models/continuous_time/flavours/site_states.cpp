#include "models/continuous_time/flavours/site_states.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>

#include "core/invariant.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// How many rings hold each set of modes, with a bit for each mode.
using RingList = std::array<int, 1 << steps::kModes>;

constexpr int ring_of(int first, int second) { return 1 << first | 1 << second; }

bool has_crossed_pair(const RingList& list) { return list[ring_of(0, 2)] > 0 && list[ring_of(1, 3)] > 0; }

void add_lists(int fermions, int rings, unsigned lowest, RingList list, std::vector<RingList>& lists) {
  if (rings == 0 && !has_crossed_pair(list)) lists.push_back(list);
  for (unsigned ring = lowest; ring < list.size() && rings > 0; ++ring) {
    if (std::popcount(ring) != fermions) continue;
    RingList longer = list;
    ++longer[ring];
    add_lists(fermions, rings - 1, ring, longer, lists);
  }
}

SiteStates::State state_of(const RingList& list, int colours) {
  std::array<int, steps::kModes> n{};
  for (std::size_t ring = 0; ring < list.size(); ++ring) {
    for (int mode = 0; mode < steps::kModes; ++mode) n[mode] += (ring >> mode & 1) != 0 ? list[ring] : 0;
  }
  return {(n[0] + n[1] + n[2] + n[3]) / colours - 2, n[0] + n[1] - n[2] - n[3], n};
}

void add_uncrossed(RingList list, int weight, std::map<RingList, int>& sum) {
  if (!has_crossed_pair(list)) {
    sum[list] += weight;
    return;
  }
  --list[ring_of(0, 2)];
  --list[ring_of(1, 3)];
  for (const int partner : {1, 3}) {
    RingList uncrossed = list;
    ++uncrossed[ring_of(0, partner)];
    ++uncrossed[ring_of(2, 4 - partner)];
    add_uncrossed(uncrossed, weight, sum);
  }
}

/// Returns the rings that can make it.
int make_step(const RingList& list, int step, std::map<RingList, int>& outcomes) {
  const unsigned moved = ring_of(steps::from(step), steps::to(step));
  int rings = 0;
  for (unsigned ring = 0; ring < list.size(); ++ring) {
    if (list[ring] == 0 || (ring & moved) != 1U << steps::from(step)) continue;
    RingList after = list;
    --after[ring];
    ++after[ring ^ moved];
    add_uncrossed(after, list[ring], outcomes);
    rings += list[ring];
  }
  return rings;
}

void add_weight(SiteStates::Weights& weights, int state, int rank, int weight) {
  weights.first = static_cast<std::uint8_t>(state - rank);
  for (; rank < SiteStates::kMostAlike; ++rank)
    weights.sums[rank] = static_cast<std::uint8_t>(weights.sums[rank] + weight);
}

}  // namespace

const SiteStates& SiteStates::of(int colours) {
  static const std::array<SiteStates, kMostColours> all = {SiteStates(1), SiteStates(2), SiteStates(3),
                                                           SiteStates(4)};
  return all.at(colours - 1);
}

SiteStates::SiteStates(int colours) : alike_(colours / 2 + 1) {
  std::vector<RingList> lists;
  for (int fermions = 0; fermions <= steps::kModes; ++fermions) add_lists(fermions, colours, 0, {}, lists);
  std::ranges::sort(lists, {}, [&](const RingList& list) {
    const State state = state_of(list, colours);
    return std::tuple(state.baryon, state.twice_isospin, state.occupations, list);
  });
  std::map<RingList, int> numbers;
  for (const RingList& list : lists) {
    const State state = state_of(list, colours);
    const bool is_alike = !states_.empty() && states_.back().occupations == state.occupations;
    ranks_.push_back(is_alike ? ranks_.back() + 1 : 0);
    require_invariant(ranks_.back() < alike_, "few states are alike");
    numbers[list] = size();
    states_.push_back(state);
  }
  for (const RingList& list : lists) {
    for (int step = 0; step < steps::kCount; ++step) {
      std::map<RingList, int> found;
      rings_.push_back(static_cast<std::uint8_t>(make_step(list, step, found)));
      Weights& weights = outcomes_.emplace_back();
      for (const auto& [after, weight] : found)
        add_weight(weights, numbers.at(after), ranks_[numbers.at(after)], weight);
    }
  }
  tabulate_pairs();
}

void SiteStates::tabulate_pairs() {
  between_.resize(outcomes_.size() * steps::kCount * alike_);
  auto weights = between_.begin();
  for (const Weights& middles : outcomes_) {
    for (int second = 0; second < steps::kCount; ++second) {
      for (int last = 0; last < alike_; ++last, ++weights) {
        for (int rank = 0; rank < alike_; ++rank) {
          if (middles.of_rank(rank) == 0) continue;
          const int middle = middles.first + rank;
          add_weight(*weights, middle, rank, middles.of_rank(rank) * outcomes(middle, second).of_rank(last));
        }
      }
    }
  }
  for (int state = 0; state < size(); ++state) {
    for (int step = 0; step < steps::kCount; ++step)
      require_invariant(rings(state, step) <= between(state, step, steps::adjoint(step), state).total(),
                        "a ring that makes a step can take it back");
  }
}

int SiteStates::first_with(int baryon) const {
  return static_cast<int>(std::ranges::lower_bound(states_, baryon, {}, &State::baryon) - states_.begin());
}

}  // namespace mdp::internal::continuous_time
