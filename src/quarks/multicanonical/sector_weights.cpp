#include "quarks/multicanonical/sector_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {
namespace {

/// In ln W, for a pass that stays at one baryon number.
constexpr double kFirstStep = 0.25;
/// The weights that have to be learned add up to the square of the sectors, and the passes for it grow only
/// as their number. So beyond this many the first step grows too.
constexpr double kFewSectors = 128;
/// Of a weight, by its mean visits. Visits that are further from flat are too few to tell.
constexpr double kLargestCorrection = 2;

}  // namespace

SectorWeights::SectorWeights(std::int64_t full, double pace)
    : full_(full),
      log_weights_(full + 1),
      visits_(full + 1),
      lowest_(full),
      journeys_(full),
      step_(pace * kFirstStep / std::min(static_cast<double>(full), kFewSectors)),
      mean_log_weights_(full + 1),
      mean_visits_(full + 1) {}

double SectorWeights::ratio(std::int64_t from, std::int64_t to) const {
  if (to < 0 || to > full_) return 0;
  return bounded_exp(log_weights_[to] - log_weights_[from]);
}

std::array<double, Visits::kFields> SectorWeights::take_visits(std::int64_t baryons) {
  const double visits = std::exchange(visits_[baryons], 0);
  return {visits * std::sqrt(ratio(baryons, baryons + 1)), visits * std::sqrt(ratio(baryons, baryons - 1))};
}

void SectorWeights::learn() {
  const SectorJourneys::Counts counts = journeys_.take_counts();
  const bool has_covered = counts.crossings + counts.meetings > 0;
  if (SectorRatios* const known = ratios()) {
    known->age();
    known->improve(log_weights_);
  }
  if (step_ > 0) follow_means(has_covered);
  for (std::int64_t baryons = lowest_; baryons <= highest_; ++baryons)
    learning_visits_ += std::exchange(visits_[baryons], 0);
  lowest_ = full_;
  highest_ = 0;
  const double inverse_time = static_cast<double>(full_ + 1) / learning_visits_;
  if (has_covered && !follows_time_) {
    step_ /= 2;
    follows_time_ = step_ <= inverse_time;
  }
  if (follows_time_) step_ = std::min(step_, inverse_time);
}

void SectorWeights::follow_means(bool has_covered) {
  if (precision_ == 0 && !has_covered) {
    mean_log_weights_ = log_weights_;
    return;
  }
  // The variance of the swings goes as the step.
  precision_ += 1 / step_;
  const double share = 1 / (step_ * precision_);
  for (std::size_t b = 0; b < log_weights_.size(); ++b) {
    mean_log_weights_[b] += share * (log_weights_[b] - mean_log_weights_[b]);
    mean_visits_[b] += share * (visits_[b] - mean_visits_[b]);
  }
}

std::vector<double> SectorWeights::best_log_weights() const {
  std::vector<double> best = mean_log_weights_;
  const double flat =
      std::accumulate(mean_visits_.begin(), mean_visits_.end(), 0.0) / static_cast<double>(full_ + 1);
  for (std::size_t b = 0; b < best.size() && flat > 0; ++b)
    best[b] -= std::log(std::clamp(mean_visits_[b] / flat, 1 / kLargestCorrection, kLargestCorrection));
  if (ratios_) ratios_->improve(best);
  return best;
}

void SectorWeights::freeze() {
  if (std::exchange(step_, 0) > 0) log_weights_ = best_log_weights();
}

std::vector<double> SectorWeights::lessons() const {
  std::vector<double> lessons = best_log_weights();
  lessons.push_back(1);
  // A chain that has never covered the range counts only among its like.
  for (double& lesson : lessons) lesson *= std::max(precision_, 1.0);
  return lessons;
}

void SectorWeights::adopt(std::span<const double> lessons) {
  for (std::size_t b = 0; b < log_weights_.size(); ++b) log_weights_[b] = lessons[b] / lessons.back();
  step_ = 0;
}

void SectorWeights::archive(const Archive& archive) {
  if (!archive.has_tuning()) return;
  archive.array("log_weights", std::span(log_weights_));
  journeys_.archive(archive);
  if (ratios_ && !archive.lacks_group("ratios")) ratios_->archive(archive.group("ratios"));
  archive.value("step", step_);
  archive.value("follows_time", follows_time_);
  archive.value("learning_visits", learning_visits_);
  if (archive.lacks("precision")) {
    mean_log_weights_ = log_weights_;
    return;
  }
  archive.value("precision", precision_);
  archive.array("mean_log_weights", std::span(mean_log_weights_));
  archive.array("mean_visits", std::span(mean_visits_));
}

}  // namespace mdp::internal
