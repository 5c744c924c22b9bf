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
/// ln W falls by this with each layer that is closed. A chain that adopts such weights leaves those layers.
constexpr double kClosedLayer = 1e6;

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

void SectorWeights::add_layers(std::size_t more) {
  for (std::vector<double>* table : {&log_weights_, &visits_, &mean_log_weights_, &mean_visits_})
    table->resize((1 + more) * sectors());
  if (more > 0) unseen_.assign(visits_.size(), 1);
}

void SectorWeights::close_layers() {
  for (std::size_t i = sectors(); i < log_weights_.size(); ++i) {
    const std::size_t layer = i / sectors();
    log_weights_[i] = mean_log_weights_[i] = -kClosedLayer * static_cast<double>(layer);
  }
  unseen_.clear();
}

double SectorWeights::ratio(std::int64_t from, std::int64_t to) const {
  return to < 0 || to > full_ ? 0 : bounded_exp(log_ratio(from, to));
}

std::array<double, Visits::kFields> SectorWeights::take_visits(std::int64_t baryons) {
  const double visits = visits_[baryons];
  for (std::size_t layer = 0; layer < layers(); ++layer) visits_[entry(baryons, layer)] = 0;
  const auto toward = [&](std::int64_t to) {
    return to < 0 || to > full_ ? 0
                                : visits * std::sqrt(bounded_exp(log_weights_[to] - log_weights_[baryons]));
  };
  return {toward(baryons + 1), toward(baryons - 1)};
}

bool SectorWeights::has_covered() {
  const SectorJourneys::Counts counts = journeys_.take_counts();
  if (unseen_.empty()) return counts.crossings + counts.meetings > 0;
  for (std::size_t i = 0; i < unseen_.size(); ++i) unseen_[i] &= visits_[i] == 0 ? 1 : 0;
  if (std::ranges::count(unseen_, 1) > 0) return false;
  std::ranges::fill(unseen_, 1);
  return true;
}

void SectorWeights::lower_around_visits() {
  for (std::size_t layer = 0; layer < layers(); ++layer) {
    double visits = 0;
    double sum = 0;
    for (std::int64_t baryons = lowest_; baryons <= highest_; ++baryons) {
      visits += visits_[entry(baryons, layer)];
      sum += visits_[entry(baryons, layer)] * static_cast<double>(baryons);
    }
    if (visits == 0) continue;
    const std::int64_t middle = std::llround(sum / visits);
    for (std::int64_t away = -breadth_; away <= breadth_; ++away) {
      // What lies beyond an end is folded back.
      const std::int64_t beyond = middle + away;
      const std::int64_t baryons = beyond < 0 ? -1 - beyond : std::min(beyond, 2 * full_ + 1 - beyond);
      if (2 * std::abs(away) <= breadth_ && !unseen_.empty()) unseen_[entry(baryons, layer)] = 0;
      log_weights_[entry(baryons, layer)] -=
          step_ * visits * (1 - static_cast<double>(std::abs(away)) / static_cast<double>(breadth_ + 1));
    }
  }
}

void SectorWeights::learn() {
  bool is_covered = has_covered();
  if (breadth_ > 0) {
    lower_around_visits();
    if (std::exchange(is_covered, false)) breadth_ /= 2;
  }
  if (SectorRatios* const known = ratios()) {
    known->age();
    known->steer(log_weights_);
  }
  if (step_ > 0) follow_means(is_covered);
  for (std::size_t layer = 0; layer < layers(); ++layer) {
    for (std::int64_t baryons = lowest_; baryons <= highest_; ++baryons)
      learning_visits_ += std::exchange(visits_[entry(baryons, layer)], 0);
  }
  lowest_ = full_;
  highest_ = 0;
  const double inverse_time = static_cast<double>(visits_.size()) / learning_visits_;
  if (is_covered && !follows_time_) {
    step_ /= 2;
    follows_time_ = step_ <= inverse_time;
  }
  if (follows_time_) step_ = std::min(step_, inverse_time);
}

void SectorWeights::follow_means(bool is_covered) {
  if (precision_ == 0 && !is_covered) {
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
      std::accumulate(mean_visits_.begin(), mean_visits_.end(), 0.0) / static_cast<double>(best.size());
  for (std::size_t b = 0; b < best.size() && flat > 0; ++b)
    best[b] -= std::log(std::clamp(mean_visits_[b] / flat, 1 / kLargestCorrection, kLargestCorrection));
  if (ratios_) ratios_->settle(best);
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
  const bool lacks_layers = layers() > 1 && archive.lacks("layer");
  const auto table = [&](const char* name, std::vector<double>& numbers) {
    archive.array(name, std::span(numbers).first(lacks_layers ? sectors() : numbers.size()));
  };
  if (lacks_layers) {
    close_layers();
  } else if (layers() > 1) {
    archive.value("layer", layer_);
    archive.list("unseen", unseen_);
    archive.require(layer_ < layers() && (unseen_.empty() || unseen_.size() == visits_.size()), "its layers");
  }
  table("log_weights", log_weights_);
  journeys_.archive(archive);
  if (ratios_ && !archive.lacks_group("ratios")) ratios_->archive(archive.group("ratios"));
  archive.value("step", step_);
  archive.optional_value("breadth", breadth_);
  archive.require(breadth_ >= 0 && breadth_ <= full_, "a possible breadth");
  archive.value("follows_time", follows_time_);
  archive.value("learning_visits", learning_visits_);
  if (archive.lacks("precision")) {
    mean_log_weights_ = log_weights_;
    return;
  }
  archive.value("precision", precision_);
  table("mean_log_weights", mean_log_weights_);
  table("mean_visits", mean_visits_);
}

}  // namespace mdp::internal
