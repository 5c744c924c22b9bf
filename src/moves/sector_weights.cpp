#include "moves/sector_weights.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "matter/dimer_weights.hpp"

namespace mdp::internal {
namespace {

/// In ln W, for a pass that stays at one baryon number.
constexpr double kFirstStep = 0.25;
/// The weights that have to be learned add up to the square of the sectors, and the passes for it grow only
/// as their number. So beyond this many the first step grows too.
constexpr double kFewSectors = 128;

}  // namespace

SectorWeights::SectorWeights(std::int64_t full)
    : full_(full),
      log_weights_(full + 1),
      visits_(full + 1),
      lowest_(full),
      step_(kFirstStep / std::min(static_cast<double>(full), kFewSectors)) {}

double SectorWeights::ratio(std::int64_t from, std::int64_t to) const {
  if (to < 0 || to > full_) return 0;
  return bounded_exp(log_weights_[to] - log_weights_[from]);
}

void SectorWeights::reach_end(std::int64_t baryons) {
  crossings_ += std::exchange(last_end_, baryons) == full_ - baryons ? 1 : 0;
}

std::array<double, Visits::kFields> SectorWeights::take_visits(std::int64_t baryons) {
  const double visits = std::exchange(visits_[baryons], 0);
  return {visits * std::sqrt(ratio(baryons, baryons + 1)), visits * std::sqrt(ratio(baryons, baryons - 1))};
}

void SectorWeights::learn() {
  for (std::int64_t baryons = lowest_; baryons <= highest_; ++baryons)
    learning_visits_ += std::exchange(visits_[baryons], 0);
  lowest_ = full_;
  highest_ = 0;
  const double inverse_time = static_cast<double>(full_ + 1) / learning_visits_;
  if (take_crossings() > 0 && !follows_time_) {
    step_ /= 2;
    follows_time_ = step_ <= inverse_time;
  }
  if (follows_time_) step_ = std::min(step_, inverse_time);
}

void SectorWeights::archive(const Archive& archive) {
  if (!archive.has_tuning()) return;
  archive.array("log_weights", std::span(log_weights_));
  archive.value("last_end", last_end_);
  archive.value("step", step_);
  archive.value("follows_time", follows_time_);
  archive.value("learning_visits", learning_visits_);
}

}  // namespace mdp::internal
