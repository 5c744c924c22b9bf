#include "quarks/baryons/kinked_line.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

// On 2×4 and 4×4 two kinks meet within some ten passes, and on 2×6 within some fifty.
constexpr int kShortestTime = 6;
/// In ln of the weight per site of mesons along a line. Below it, the test passes once in thousands of times.
constexpr double kLightestMesons = 0.5;
/// Of the steps of the walk. They set only the speed.
constexpr double kFewestKinks = 0.02;
constexpr double kMostKinks = 0.3;

double log_line_weight(int colours, double mass) { return colours * std::asinh(mass); }

}  // namespace

bool KinkedLine::is_useful(int colours, int time_extent, double mass) {
  constexpr int kLongestTime = 64;  // a longer random walk hardly ever closes
  return time_extent >= kShortestTime && time_extent <= kLongestTime &&
         log_line_weight(colours, mass) > kLightestMesons;
}

KinkedLine::KinkedLine(Covering& covering, double mass, double mu, double gamma)
    : covering_(covering),
      torus_(covering.torus()),
      onward_(mu < 0 ? backward(torus_.time_axis()) : forward(torus_.time_axis())),
      states_(covering.colours() + 1),
      longest_(2 * static_cast<std::size_t>(torus_.extents().back())),
      tails_((longest_ + 1) * states_),
      closings_(states_),
      terms_(states_) {
  const int colours = covering.colours();
  const int sideways = torus_.directions() - 2;
  // A kink takes one more site from the mesons.
  kink_probability_ =
      std::clamp(sideways * std::exp(-log_line_weight(colours, mass)) / 2, kFewestKinks, kMostKinks);
  for (const bool is_onward : {false, true}) {
    const double step = is_onward
                            ? std::log(1 - kink_probability_) - colours * (std::log(gamma) + std::abs(mu))
                            : std::log(kink_probability_ / sideways);
    for (int before = 0; before < states_; ++before) {
      for (int after = 0; after < states_; ++after) {
        transfers_.push_back(std::exp(step + log_site_weight(colours, colours - before - after, mass) +
                                      log_link_weight(colours, after, is_onward ? gamma : 1)));
      }
    }
  }
}

int KinkedLine::propose(const std::array<double, 2>& favours, Stream& stream) {
  const Site start = torus_.random_site(stream());
  const bool is_baryon = covering_.on_loop(start);
  path_.clear();
  if (!(is_baryon ? trace_baryon(start) : walk_mesons(start, stream)) || !is_kinked()) return 0;
  const double odds = mesons_over_baryon();
  // The same in both directions, like every other refusal.
  if (!std::isnormal(odds)) return 0;
  if (stream.uniform() >= (is_baryon ? favours[0] * odds : favours[1] / odds)) return 0;
  return is_baryon ? -1 : 1;
}

void KinkedLine::write(int change, Stream& stream) {
  if (change < 0) return write_mesons(stream);
  write_baryon();
}

bool KinkedLine::trace_baryon(Site start) {
  for (Site site = start; path_.size() < longest_ && covering_.on_loop(site);) {
    const Direction out = covering_.arrows(site).out;
    if (out == opposite(onward_)) return false;
    path_.push_back({site, out});
    site = torus_.neighbour(site, out);
    if (site == start) return true;
  }
  return false;
}

bool KinkedLine::walk_mesons(Site start, Stream& stream) {
  for (Site site = start; path_.size() < longest_;) {
    const bool is_kink = stream.uniform() < kink_probability_;
    const Direction out = is_kink ? stream.below(torus_.directions() - 2) : onward_;
    if (!path_.empty() && !holds_only_path(site, path_.back().direction, out)) return false;
    path_.push_back({site, out});
    site = torus_.neighbour(site, out);
    if (site == start) return holds_only_path(start, out, path_.front().direction);
    // Until it has gone around, a step in time leads to a slice that the path has not seen.
    const bool may_cross = is_kink || 2 * path_.size() >= longest_;
    if (may_cross &&
        std::any_of(path_.begin(), path_.end(), [&](const Step& step) { return step.from == site; }))
      return false;
  }
  return false;
}

bool KinkedLine::holds_only_path(Site site, Direction arrival, Direction departure) const {
  const Covering::Word along = 0xff * Covering::dimer(opposite(arrival)) | 0xff * Covering::dimer(departure);
  return !covering_.on_loop(site) && !covering_.has_frozen_links(site) &&
         (covering_.word(site) & ~along) == 0;
}

bool KinkedLine::is_kinked() const {
  const auto onward =
      std::count_if(path_.begin(), path_.end(), [&](const Step& step) { return step.direction == onward_; });
  return onward == torus_.extents().back() && onward < std::ssize(path_);
}

double KinkedLine::close_with(int closing) {
  const int length = static_cast<int>(path_.size());
  for (int k = 0; k < states_; ++k) tails_[length * states_ + k] = k == closing ? 1 : 0;
  for (int i = length - 1; i >= 0; --i) {
    for (int before = 0; before < states_; ++before) {
      double sum = 0;
      for (int after = 0; before + after < states_; ++after)
        sum += transfer(path_[i], before, after) * tails_[(i + 1) * states_ + after];
      tails_[i * states_ + before] = sum;
    }
  }
  return tails_[closing];
}

double KinkedLine::mesons_over_baryon() {
  for (int closing = 0; closing < states_; ++closing) closings_[closing] = close_with(closing);
  return std::accumulate(closings_.begin(), closings_.end(), 0.0);
}

void KinkedLine::write_mesons(Stream& stream) {
  int before = stream.draw_index(closings_);
  close_with(before);
  Direction arrival = path_.back().direction;
  for (std::size_t i = 0; i < path_.size(); ++i) {
    const Step& step = path_[i];
    for (int after = 0; after < states_; ++after)
      terms_[after] = transfer(step, before, after) * tails_[(i + 1) * states_ + after];
    const int after = stream.draw_index(terms_);
    covering_.set_word(step.from,
                       before * Covering::dimer(opposite(arrival)) + after * Covering::dimer(step.direction));
    before = after;
    arrival = step.direction;
  }
}

void KinkedLine::write_baryon() {
  Direction arrival = path_.back().direction;
  for (const Step& step : path_) {
    covering_.set_word(step.from, Covering::loop_word({opposite(arrival), step.direction}));
    arrival = step.direction;
  }
}

void KinkedLines::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  if (baryons_.must_be_straight()) return;
  ++tally.attempts;
  const int change =
      line_.propose({baryons_.favour(-line_.charge()), baryons_.favour(line_.charge())}, stream);
  if (change == 0) return;
  Loop loop{line_.path().front().from, static_cast<int>(line_.path().size())};
  for (const KinkedLine::Step& step : line_.path())
    loop.fermion_sign *= baryons_.phases().step_sign(step.from, step.direction);
  Fugacity* const fugacity = baryons_.fugacity();
  if (fugacity != nullptr &&
      !fugacity->admits(change * fugacity->counts(baryons_.sign_of(loop), loop.length), stream))
    return;
  ++tally.accepted;
  line_.write(change, stream);
  baryons_.account_for_loops(loop.fermion_sign, change * line_.charge());
}

}  // namespace mdp::internal
