#include "models/continuous_time/flavours/lost_hops.hpp"

#include <string>
#include <utility>

namespace mdp::internal::continuous_time {

LostHops::LostHops(std::vector<double> strengths) : strengths_(std::move(strengths)) {
  for (Table* table : {&losses_, &seen_, &hops_}) table->fill(std::vector<double>(strengths_.size()));
}

void LostHops::learn() {
  // What has not been seen is guessed from the stage or the kind before, and rather too low: that only makes
  // it rarer.
  constexpr double kOfStageBefore = 0.9;
  constexpr double kOfKindBefore = 0.5;
  // The start was far from equilibrium, and is slowly forgotten.
  const double memory = sweeps_ / (sweeps_ + 1);
  sweeps_ += 1;
  double of_whole = 0;
  for (int kind = 0; kind < kKinds; ++kind) {
    double slope = 0;
    for (std::size_t stage = 0; stage < strengths_.size(); ++stage) {
      const double guess = stage == 0 ? kOfKindBefore * of_whole : kOfStageBefore * slope;
      const double before = std::exchange(slope, (hops_[kind][stage] + guess) / (seen_[kind][stage] + 1));
      if (stage == 0) of_whole = slope;
      if (stage > 0)
        losses_[kind][stage] =
            losses_[kind][stage - 1] + (strengths_[stage - 1] - strengths_[stage]) * (before + slope) / 2;
      hops_[kind][stage] *= memory;
      seen_[kind][stage] *= memory;
    }
  }
}

void LostHops::lower() {
  constexpr double kKept = 0.9;
  for (std::vector<double>& losses : losses_) {
    for (double& loss : losses) loss *= kKept;
  }
}

void LostHops::archive(const Archive& archive) {
  if (!archive.has_tuning()) return;
  archive.value("sweeps", sweeps_);
  for (int kind = 0; kind < kKinds; ++kind) {
    const Archive own = archive.group("kind_" + std::to_string(kind));
    own.array("losses", std::span(losses_[kind]));
    own.array("seen", std::span(seen_[kind]));
    own.array("hops", std::span(hops_[kind]));
  }
}

}  // namespace mdp::internal::continuous_time
