#include "models/qcd/moves/ring.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace mdp::internal::qcd {
namespace {

/// The weights of so few sites stay in range by themselves.
constexpr std::size_t kLongestUnscaled = 4;

}  // namespace

void Path::go_around(const Torus& torus, const Plaquette& plaquette) {
  sites.resize(4);
  steps.resize(4);
  std::ranges::copy(corners_of(torus, plaquette), sites.begin());
  std::ranges::copy(steps_around(plaquette), steps.begin());
}

void Path::go_straight(const Torus& torus, Site start, int axis) {
  steps.assign(torus.extent(axis), forward(axis));
  sites.resize(steps.size());
  for (Site& site : sites) site = std::exchange(start, torus.neighbour(start, forward(axis)));
}

RingSum::Outcome RingSum::sum(System& system, const Path& path, const QuarkWeights& weights,
                              const Given& given) {
  clear();
  for (std::size_t i = 0; i < path.sites.size(); ++i) {
    Star star = path.star_at(system.flux, i, given.rungs.empty() ? 0 : 1U << given.sideways);
    if (!given.rungs.empty()) star.decide(given.sideways, given.rungs[i].state);
    const int monomers = given.keeps_monomers ? system.flux.covering().monomers(path.sites[i]) : -1;
    if (const Outcome outcome = add_site(system, star, weights, monomers); outcome != Outcome::kSummed)
      return outcome;
  }
  for (std::size_t e = steps_.back().first_entry; !given.favours.empty() && e < entries_.size(); ++e) {
    const LinkState state = entries_[e].out_state;
    entries_[e].weight *= given.favours[system.flux.group().colours + state.along - state.against];
  }
  return multiply();
}

RingSum::Outcome RingSum::sum(System& system, std::span<const Star> stars, const QuarkWeights& weights) {
  clear();
  for (const Star& star : stars) {
    if (const Outcome outcome = add_site(system, star, weights, -1); outcome != Outcome::kSummed)
      return outcome;
  }
  return multiply();
}

void RingSum::clear() {
  steps_.clear();
  entries_.clear();
  closings_.clear();
  total_ = 0;
  exponent_ = 0;
}

RingSum::Outcome RingSum::add_site(System& system, const Star& star, const QuarkWeights& weights,
                                   int monomers) {
  if (!system.tensors.fits(star)) return Outcome::kTooLarge;
  const SiteMatrix matrix = system.tensors.matrix(star);
  steps_.push_back({entries_.size(), 0, matrix});
  const bool is_temporal = axis_of(star.out) == system.torus.time_axis();
  for (const SiteMatrix::Entry& entry : matrix.entries()) {
    const double weight = weights.site(entry.capacity, entry.dimers);
    if (weight == 0 || (monomers >= 0 && entry.capacity - entry.dimers != monomers)) continue;
    entries_.push_back({entry.in, entry.out, entry.out_state,
                        weight * std::abs(entry.amplitude) *
                            weights.link(entry.out_state, entry.is_out_frozen, is_temporal)});
  }
  return entries_.size() > steps_.back().first_entry ? Outcome::kSummed : Outcome::kZero;
}

RingSum::Outcome RingSum::multiply() {
  const std::size_t length = steps_.size();
  steps_.push_back({entries_.size(), 0, {}});
  // From here on, the first site's entries name the closing link's state by its place among these.
  for (std::size_t e = 0; e < steps_[1].first_entry; ++e) {
    if (closings_.empty() || closings_.back() != entries_[e].in) closings_.push_back(entries_[e].in);
    entries_[e].in = static_cast<std::uint16_t>(closings_.size() - 1);
  }
  const std::size_t n = closings_.size();
  for (std::size_t i = 0; i < length; ++i)
    steps_[i + 1].first_sum = steps_[i].first_sum + n * steps_[i].matrix.out_states();
  sums_.assign(steps_.back().first_sum, 0);
  for (std::size_t e = 0; e < steps_[1].first_entry; ++e)
    sums_[entries_[e].out * n + entries_[e].in] = entries_[e].weight;
  for (std::size_t i = 1; i < length; ++i) {
    double* const before = &sums_[steps_[i - 1].first_sum];
    double* const after = &sums_[steps_[i].first_sum];
    if (length > kLongestUnscaled) {
      int exponent = 0;
      std::frexp(*std::max_element(before, after), &exponent);
      std::for_each(before, after, [&](double& sum) { sum = std::ldexp(sum, -exponent); });
      exponent_ += exponent;
    }
    for (std::size_t closing = 0; closing < n; ++closing) {
      for (std::size_t e = steps_[i].first_entry; e < steps_[i + 1].first_entry; ++e)
        after[entries_[e].out * n + closing] += entries_[e].weight * before[entries_[e].in * n + closing];
    }
  }
  for (std::size_t closing = 0; closing < n; ++closing)
    total_ += sums_[steps_[length - 1].first_sum + closings_[closing] * n + closing];
  return std::isnormal(total_) ? Outcome::kSummed : Outcome::kZero;
}

double RingSum::over(const RingSum& other) const {
  const double ratio = total_ / other.total_;
  return exponent_ == other.exponent_ ? ratio : std::ldexp(ratio, exponent_ - other.exponent_);
}

double RingSum::log_over(const RingSum& other) const {
  return std::log(total_) - std::log(other.total_) + std::numbers::ln2 * (exponent_ - other.exponent_);
}

void RingSum::draw(const Path& path, Stream& stream, std::vector<LinkUpdate>& links) const {
  // Draws one of first … last − 1, whose weights have that total, and never one of weight 0.
  const auto draw_among = [&](std::size_t first, std::size_t last, double total, const auto& weight_of) {
    double pick = stream.uniform() * total;
    std::size_t drawn = first;
    for (std::size_t i = first; i < last && pick >= 0; ++i) {
      const double weight = weight_of(i);
      drawn = weight > 0 ? i : drawn;
      pick -= weight;
    }
    return drawn;
  };
  const std::size_t n = closings_.size();
  const std::size_t length = path.sites.size();
  const auto sum_at = [&](std::size_t step, std::size_t state, std::size_t closing) {
    return sums_[steps_[step].first_sum + state * n + closing];
  };
  const std::size_t closing =
      draw_among(0, n, total_, [&](std::size_t i) { return sum_at(length - 1, closings_[i], i); });
  links.resize(length);
  for (std::size_t i = length, state = closings_[closing]; i-- > 0;) {
    const auto weight_of = [&](std::size_t e) {
      const Entry& entry = entries_[e];
      if (entry.out != state) return 0.0;
      return entry.weight * (i > 0 ? sum_at(i - 1, entry.in, closing) : entry.in == closing ? 1 : 0);
    };
    // Scaling has changed the sums of a long path.
    double total = length > kLongestUnscaled ? 0 : sum_at(i, state, closing);
    for (std::size_t e = steps_[i].first_entry; length > kLongestUnscaled && e < steps_[i + 1].first_entry;
         ++e)
      total += weight_of(e);
    const Entry& drawn =
        entries_[draw_among(steps_[i].first_entry, steps_[i + 1].first_entry, total, weight_of)];
    const Direction step = path.steps[i];
    links[i] = {orientation(step) > 0 ? path.sites[i] : path.sites[i + 1 < length ? i + 1 : 0], axis_of(step),
                drawn.out_state};
    state = drawn.in;
  }
}

int sign_change(const System& system, const Path& path, const std::vector<LinkUpdate>& states,
                const RingSum& before, const RingSum& after) {
  const auto old_state = [&](std::size_t i) { return system.flux.link(path.sites[i], path.steps[i]); };
  return before.sign(system.phases, path, old_state) *
         after.sign(system.phases, path, [&](std::size_t i) { return states[i].state; });
}

bool holds(const ColourFlux& flux, const std::vector<LinkUpdate>& states) {
  return std::all_of(states.begin(), states.end(), [&](const LinkUpdate& own) {
    return flux.link(own.origin, forward(own.axis)) == own.state;
  });
}

}  // namespace mdp::internal::qcd
