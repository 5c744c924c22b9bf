#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/archive.hpp"

namespace mdp::internal {

/// Weights that make all stages of a walk about equally likely. In Wang and Landau's way, the work that is
/// spent at a stage lowers its weight, by a step that shrinks. Measuring takes their mean over the later part
/// of that time, which has less noise.
class StageWeights {
 public:
  explicit StageWeights(std::size_t stages) : learning_(stages), frozen_(stages) {}

  [[nodiscard]] std::size_t stages() const { return frozen_.size(); }
  /// Of one stage over another.
  [[nodiscard]] double ratio(std::size_t stage, std::size_t other, bool is_learning) const {
    const std::vector<double>& logs = is_learning ? learning_ : frozen_;
    return std::exp(std::clamp(logs[stage] - logs[other], -kLargestLog, kLargestLog));
  }

  /// The share of the work that they need which has been done.
  [[nodiscard]] double progress() const { return work_ / (kShrinking * first_period()); }

  void learn(std::size_t stage, double work) {
    learning_[stage] -= work * kFirstStep / (1 + work_ / first_period());
    work_ += work;
    if (work_ < averaged_ + kWorkPerLook) return;
    const double share = std::min(3 * (work_ - averaged_) / work_, 1.0);
    for (std::size_t i = 0; i < stages(); ++i)
      frozen_[i] += share * (learning_[i] - learning_[0] - frozen_[i]);
    averaged_ = work_;
  }

  void archive(const Archive& archive) {
    archive.array("learning", std::span(learning_));
    archive.array("frozen", std::span(frozen_));
    archive.value("work", work_);
    archive.value("averaged", averaged_);
    archive.require(averaged_ >= 0 && averaged_ <= work_ && std::isfinite(work_),
                    "a possible work of learning");
  }

 private:
  static constexpr double kLargestLog = 600;
  static constexpr double kFirstStep = 0.02;  // for the work of one plaquette's update
  static constexpr double kShrinking = 10;
  static constexpr double kWorkPerLook = 256;

  /// After which the step has halved. By then the frontier has passed all stages, if each is e⁴ times rarer
  /// than the last.
  [[nodiscard]] double first_period() const {
    constexpr double kLeastCount = 16;
    const auto count = static_cast<double>(stages());
    return 2 / kFirstStep * count * std::max(count, kLeastCount);
  }

  std::vector<double> learning_;
  std::vector<double> frozen_;
  double work_ = 0;
  double averaged_ = 0;
};

}  // namespace mdp::internal
