#include "models/continuous_time/static_baryons.hpp"

#include <algorithm>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>

#include "models/continuous_time/lone_spin.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::continuous_time {

StaticBaryons::StaticBaryons(WorldLines& lines, const Parameters& point, double mu, SectorWeights* sectors)
    : lines_(lines), sectors_(sectors), flips_(point.mass / point.temperature) {
  const double log_fugacity = lines.colours() * mu / point.temperature;
  const std::array<double, 3> logs = {-log_fugacity, LoneSpin(lines.colours(), 2 * flips_).log_weight,
                                      log_fugacity};
  for (std::size_t i = 0; i < logs.size(); ++i) weights_[i] = std::exp(logs[i] - log_sum(logs));
}

int StaticBaryons::draw_baryon(int before, Stream& stream) const {
  std::array<double, 3> weights = weights_;
  for (int after = -1; after <= 1 && sectors_ != nullptr; ++after) {
    if (after != before)
      weights[after + 1] *= sectors_->ratio(lines_.baryon_number(), lines_.baryon_number() + after - before);
  }
  const int drawn = stream.draw_of(weights) - 1;
  return weights[0] + weights[1] + weights[2] > 0 ? drawn : before;
}

void StaticBaryons::attempt(Phase /*phase*/, Stream& stream, Tally& tally) {
  lines_.space().for_each_site([&](Site site) {
    const int before = lines_.baryon(site);
    if (before != 0 || !lines_.has_hops(site)) {
      const int after = draw_baryon(before, stream);
      tally.add(after != before);
      if (after == 0) {
        draw_lone_spin(site, stream);
      } else if (after != before) {
        lines_.set_line(site, after, 0, {});
      }
    }
    if (sectors_ != nullptr) sectors_->visit(lines_.baryon_number());
  });
}

/// A spin N/2 is N spins ½ that are permuted at the end of time. As for bosons, the cycle of the first of n
/// has the length l with the weight Z_(n−l) times 2 cosh(l m/T).
void StaticBaryons::draw_lone_spin(Site site, Stream& stream) {
  drawn_.clear();
  if (flips_ == 0) return lines_.set_line(site, 0, stream.below(lines_.colours() + 1), drawn_);
  int level = 0;
  for (int left = lines_.colours(); left > 0;) {
    // Both factors are taken over their largest term.
    cycle_weights_.clear();
    for (int length = 1; length <= left; ++length)
      cycle_weights_.push_back((1 + std::exp(-2 * flips_ * length)) *
                               -std::expm1(-2 * flips_ * (left - length + 1)));
    const int length = stream.draw_index(cycle_weights_) + 1;
    level += draw_cycle(length, stream);
    left -= length;
  }
  std::sort(drawn_.begin(), drawn_.end(), [](const auto& a, const auto& b) { return a.slabs < b.slabs; });
  lines_.set_line(site, 0, level, drawn_);
}

/// One spin ½ that goes around time that often, with an even number of flips. Returns how often it passes
/// time 0 turned up.
int StaticBaryons::draw_cycle(int length, Stream& stream) {
  int count = 1;
  while (count % 2 != 0) count = boost::random::poisson_distribution<int>(flips_ * length)(stream);
  const std::size_t first = drawn_.size();
  for (int i = 0; i < count; ++i) drawn_.push_back({stream.uniform() * length, 0});
  const auto begin = drawn_.begin() + static_cast<std::ptrdiff_t>(first);
  std::sort(begin, drawn_.end(), [](const auto& a, const auto& b) { return a.slabs < b.slabs; });

  int is_up = stream.below(2);
  int level = 0;
  auto flip = begin;
  for (int turn = 0; turn < length; ++turn) {
    level += is_up;
    for (; flip != drawn_.end() && flip->slabs < turn + 1; ++flip, is_up = 1 - is_up)
      *flip = {(flip->slabs - turn) * static_cast<double>(lines_.slabs()), 1 - 2 * is_up};
  }
  return level;
}

}  // namespace mdp::internal::continuous_time
