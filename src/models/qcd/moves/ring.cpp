#include "models/qcd/moves/ring.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mdp::internal::qcd {
namespace {

/// The weights of so few sites stay in range by themselves.
constexpr std::size_t kLongestUnscaled = 4;

}  // namespace

void Path::go_around(const Torus& torus, const Plaquette& plaquette) {
  const auto [origin, mu, nu] = plaquette;
  const Site second = torus.neighbour(origin, forward(mu));
  sites = {origin, second, torus.neighbour(second, forward(nu)), torus.neighbour(origin, forward(nu))};
  steps = {forward(mu), forward(nu), backward(mu), backward(nu)};
}

void Path::go_straight(const Torus& torus, Site start, int axis) {
  steps.assign(torus.extent(axis), forward(axis));
  sites.resize(steps.size());
  for (Site& site : sites) site = std::exchange(start, torus.neighbour(start, forward(axis)));
}

RingSum::Outcome RingSum::sum(System& system, const Path& path, const QuarkWeights& weights,
                              const Given& given) {
  steps_.clear();
  entries_.clear();
  total_ = 0;
  std::size_t sums = 0;
  Direction in = opposite(path.steps.back());
  for (std::size_t i = 0; i < path.sites.size(); ++i) {
    const Direction out = path.steps[i];
    const unsigned rung = given.rungs.empty() ? 0 : 1U << given.sideways;
    ColourFlux::Surroundings around = system.flux.surroundings(path.sites[i], 1U << in | 1U << out | rung);
    if (rung != 0) around.decide(given.sideways, given.rungs[i].state);
    auto& [star, dimers] = around;
    const int kept = given.keeps_monomers ? system.flux.covering().monomers(path.sites[i]) : 0;
    if (!system.tensors.fits(star)) return Outcome::kTooLarge;
    star.in = static_cast<std::int8_t>(in);
    star.out = static_cast<std::int8_t>(out);
    const SiteMatrix& matrix = system.tensors.matrix(star);
    if (i == 0) closing_states_ = matrix.in_states.size();
    steps_.push_back({entries_.size(), sums, &matrix});
    sums += closing_states_ * matrix.out_states.size();
    const bool is_temporal = axis_of(out) == system.torus.time_axis();
    for (const SiteMatrix::Entry& entry : matrix.entries) {
      const double weight = weights.site(entry.capacity, dimers + entry.dimers);
      if (weight == 0 || (given.keeps_monomers && entry.capacity - dimers - entry.dimers != kept)) continue;
      entries_.push_back({entry.in, entry.out,
                          weight * std::abs(entry.amplitude) *
                              weights.link(matrix.out_states[entry.out], matrix.out_has_flux, is_temporal)});
    }
    if (entries_.size() == steps_.back().first_entry) return Outcome::kZero;
    in = opposite(out);
  }
  steps_.push_back({entries_.size(), sums, nullptr});
  multiply();
  return std::isnormal(total_) ? Outcome::kSummed : Outcome::kZero;
}

void RingSum::multiply() {
  const std::size_t n = closing_states_;
  const std::size_t length = steps_.size() - 1;
  sums_.assign(steps_.back().first_sum, 0);
  exponent_ = 0;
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
    for (std::size_t e = steps_[i].first_entry; e < steps_[i + 1].first_entry; ++e) {
      const auto [in, out, weight] = entries_[e];
      for (std::size_t closing = 0; closing < n; ++closing)
        after[out * n + closing] += weight * before[in * n + closing];
    }
  }
  for (std::size_t closing = 0; closing < n; ++closing)
    total_ += sums_[steps_[length - 1].first_sum + closing * (n + 1)];
}

double RingSum::over(const RingSum& other) const {
  return std::ldexp(total_ / other.total_, exponent_ - other.exponent_);
}

double RingSum::log_over(const RingSum& other) const {
  return std::log(total_) - std::log(other.total_) + std::numbers::ln2 * (exponent_ - other.exponent_);
}

void RingSum::draw(const Path& path, Stream& stream, std::vector<LinkUpdate>& links) const {
  // Draws one of first … last − 1, never one of weight 0.
  const auto draw_among = [&](std::size_t first, std::size_t last, const auto& weight_of) {
    double total = 0;
    for (std::size_t i = first; i < last; ++i) total += weight_of(i);
    double pick = stream.uniform() * total;
    std::size_t drawn = first;
    for (std::size_t i = first; i < last && pick >= 0; ++i) {
      if (weight_of(i) > 0) drawn = i;
      pick -= weight_of(i);
    }
    return drawn;
  };
  const std::size_t n = closing_states_;
  const std::size_t length = path.sites.size();
  const std::size_t closing =
      draw_among(0, n, [&](std::size_t i) { return sums_[steps_[length - 1].first_sum + i * (n + 1)]; });
  links.resize(length);
  for (std::size_t i = length, state = closing; i-- > 0;) {
    const Direction step = path.steps[i];
    links[i] = {orientation(step) > 0 ? path.sites[i] : path.sites[(i + 1) % length], axis_of(step),
                steps_[i].matrix->out_states[state]};
    if (i == 0) break;
    const double* const before = &sums_[steps_[i - 1].first_sum];
    state = entries_[draw_among(steps_[i].first_entry, steps_[i + 1].first_entry, [&](std::size_t e) {
              return entries_[e].out == state ? entries_[e].weight * before[entries_[e].in * n + closing] : 0;
            })].in;
  }
}

bool holds(const ColourFlux& flux, const std::vector<LinkUpdate>& states) {
  return std::all_of(states.begin(), states.end(), [&](const LinkUpdate& own) {
    return flux.link(own.origin, forward(own.axis)) == own.state;
  });
}

}  // namespace mdp::internal::qcd
