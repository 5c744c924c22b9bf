#include "quarks/multicanonical/sector_ratios.hpp"

#include <cmath>
#include <limits>

namespace mdp::internal {

void SectorRatios::age() {
  const double memory = passes_ / (passes_ + 1);
  passes_ += 1;
  for (std::size_t b = 0; b < sums_.size(); b += kFields) {
    for (const std::size_t field : {kAttempts, kUp, kDown}) sums_[b + field] *= memory;
    for (const std::size_t field : {kUp, kDown}) sums_[b + field + 1] *= memory * memory;
  }
}

void SectorRatios::steer(std::span<double> log_weights) const {
  // Where shapes of matter change slowly the ratios err, so a B that has been seen less is favoured. With a
  // third of this power a chain stays in one shape, and with four times as much the weights are noisy.
  constexpr double kFavourOfUnseen = 1.5;
  replace(log_weights, std::numeric_limits<double>::infinity(), kFavourOfUnseen);
}

/// A few round trips leave the visits much noisier than the ratios. No chance is above 1, so a sum of them
/// that is nearly one step is seldom wrong by a factor of ten.
void SectorRatios::settle(std::span<double> log_weights) const {
  constexpr double kNearlyAStep = 0.3;
  replace(log_weights, kNearlyAStep, 0);
}

void SectorRatios::replace(std::span<double> log_weights, double enough, double favour_of_unseen) const {
  constexpr double kFewestSamples = 10;
  const auto is_known = [&](const double* way) {
    return way[0] > enough || (way[1] > 0 && way[0] * way[0] > kFewestSamples * way[1]);
  };
  double before = log_weights[0];
  for (std::size_t b = 1; b < log_weights.size(); ++b) {
    const double* const up = &sums_[kFields * (b - 1) + kUp];
    const double* const down = &sums_[kFields * b + kDown];
    double step = log_weights[b] - before;
    before = log_weights[b];
    if (is_known(up) && is_known(down)) {
      const double attempts = sums_[kFields * b + kAttempts] / sums_[kFields * (b - 1) + kAttempts];
      const double aim = log_aim(b) - log_aim(b - 1);
      step = std::log(down[0] / (up[0] * attempts)) + aim + favour_of_unseen * (aim - std::log(attempts));
    }
    log_weights[b] = log_weights[b - 1] + step;
  }
}

/// A walk is fastest if its visits go as one over the root of its diffusion constant. That varies about as
/// the root of this move's chance, since other moves help where it fails.
double SectorRatios::log_aim(std::size_t baryons) const {
  constexpr double kLeastChance = 0.002;
  const double* const own = &sums_[kFields * baryons];
  return -std::log(kLeastChance + (own[kUp] + own[kDown]) / own[kAttempts]) / 4;
}

void SectorRatios::archive(const Archive& archive) {
  archive.array("sums", std::span(sums_));
  archive.value("passes", passes_);
  archive.require(
      passes_ >= 0 && std::ranges::all_of(sums_, [](double sum) { return sum >= 0 && std::isfinite(sum); }),
      "possible sums of chances");
}

}  // namespace mdp::internal
