#include "models/strong_coupling/frontier.hpp"

#include <algorithm>
#include <utility>

#include "core/invariant.hpp"

namespace mdp::internal::strong_coupling {

Frontier::Frontier(int axes, int states, int first_odd_state)
    : states_(states),
      first_odd_state_(first_odd_state),
      sites_(axes, kNone),
      scratch_(static_cast<std::size_t>(states) * states) {
  std::size_t size = 1;
  for (int axis = 0; axis < axes; ++axis, size *= states) strides_.push_back(size);
  table_.resize(size);
  table_.front().value = 1;
}

bool Frontier::is_open(int site) const { return std::count(sites_.begin(), sites_.end(), site) > 0; }

int Frontier::open(int site) {
  const auto axis = std::find(sites_.begin(), sites_.end(), is_open(site) ? site : kNone);
  require_invariant(axis != sites_.end(), "the order of the sites keeps to its width");
  *axis = site;
  return static_cast<int>(axis - sites_.begin());
}

void Frontier::hand_over(int site, int successor) { sites_[open(site)] = successor; }

void Frontier::add(const Frontier& other) {
  for (std::size_t i = 0; i < table_.size(); ++i) table_[i] += other.table_[i];
}

void Frontier::apply(const std::vector<Transition>& map, int lower, int upper) {
  std::vector<std::size_t> offsets;
  for (int second = 0; second < (upper == kNone ? 1 : states_); ++second) {
    for (int first = 0; first < states_; ++first) {
      offsets.push_back(first * strides_[lower] + (upper == kNone ? 0 : second * strides_[upper]));
    }
  }
  std::vector<std::vector<Transition>> by_source(offsets.size());
  for (const Transition& transition : map)
    by_source[transition.from[0] + states_ * transition.from[1]].push_back(transition);

  std::vector<int> others;
  for (int axis = 0; axis < static_cast<int>(sites_.size()); ++axis) {
    if (sites_[axis] != kNone && axis != lower && axis != upper) others.push_back(axis);
  }
  // An odometer over the states of the other open sites.
  std::vector<int> digits(others.size());
  for (std::size_t carried = 0;;) {
    std::size_t origin = 0;
    bool odd_between = false;
    for (std::size_t i = 0; i < others.size(); ++i) {
      origin += digits[i] * strides_[others[i]];
      // A factor that is taken from one site goes to the front.
      const bool is_passed = upper == kNone ? others[i] < lower : lower < others[i] && others[i] < upper;
      if (is_passed && digits[i] >= first_odd_state_) odd_between = !odd_between;
    }
    apply_at(origin, odd_between, by_source, offsets);
    for (carried = 0; carried < digits.size() && ++digits[carried] == states_; ++carried) digits[carried] = 0;
    if (carried == digits.size()) return;
  }
}

void Frontier::apply_at(std::size_t origin, bool odd_between,
                        const std::vector<std::vector<Transition>>& by_source,
                        const std::vector<std::size_t>& offsets) {
  bool empty = true;
  for (std::size_t source = 0; source < offsets.size(); ++source) {
    const exact::Jet& sum = table_[origin + offsets[source]];
    if (sum == exact::Jet{}) continue;
    empty = false;
    for (const Transition& transition : by_source[source]) {
      const double sign = transition.fermionic && odd_between ? -1 : 1;
      scratch_[transition.to[0] + states_ * transition.to[1]] += sign * (transition.weight * sum);
    }
  }
  if (empty) return;
  for (std::size_t target = 0; target < offsets.size(); ++target) {
    table_[origin + offsets[target]] = std::exchange(scratch_[target], exact::Jet{});
  }
}

}  // namespace mdp::internal::strong_coupling
