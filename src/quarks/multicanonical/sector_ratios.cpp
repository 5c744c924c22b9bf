#include "quarks/multicanonical/sector_ratios.hpp"

#include <cmath>

namespace mdp::internal {

void SectorRatios::age() {
  const double memory = passes_ / (passes_ + 1);
  passes_ += 1;
  for (std::size_t b = 0; b < sums_.size(); b += kFields) {
    for (const std::size_t field : {kAttempts, kUp, kDown}) sums_[b + field] *= memory;
    for (const std::size_t field : {kUp, kDown}) sums_[b + field + 1] *= memory * memory;
  }
}

void SectorRatios::improve(std::span<double> log_weights) const {
  constexpr double kFewestSamples = 10;
  // With a third of it a chain stays in one shape, and with four times as much the weights are noisy.
  constexpr double kFavourOfUnseen = 1.5;
  const auto is_known = [](const double* way) {
    return way[1] > 0 && way[0] * way[0] > kFewestSamples * way[1];
  };
  double before = log_weights[0];
  for (std::size_t b = 1; b < log_weights.size(); ++b) {
    const double* const up = &sums_[kFields * (b - 1) + kUp];
    const double* const down = &sums_[kFields * b + kDown];
    double step = log_weights[b] - before;
    before = log_weights[b];
    if (is_known(up) && is_known(down)) {
      const double attempts = sums_[kFields * b + kAttempts] / sums_[kFields * (b - 1) + kAttempts];
      // Where shapes of matter change slowly the ratios err, so the B that has been seen less is favoured.
      step = std::log(down[0] / (up[0] * attempts)) - kFavourOfUnseen * std::log(attempts);
    }
    log_weights[b] = log_weights[b - 1] + step;
  }
}

void SectorRatios::archive(const Archive& archive) {
  archive.array("sums", std::span(sums_));
  archive.value("passes", passes_);
  archive.require(
      passes_ >= 0 && std::ranges::all_of(sums_, [](double sum) { return sum >= 0 && std::isfinite(sum); }),
      "possible sums of chances");
}

}  // namespace mdp::internal
