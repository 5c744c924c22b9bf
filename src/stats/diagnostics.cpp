#include "stats/diagnostics.hpp"

#include <algorithm>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace mdp::internal {
namespace {

constexpr double kFalseAlarm = 1e-5;
constexpr double kFewestEvents = 8;

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double count_of(const Histories& histories) {
  double count = 0;
  for (const auto& history : histories) count += static_cast<double>(history.size());
  return count;
}

Histories each_centred(Histories histories) {
  for (auto& history : histories) {
    const double mean = mean_of(history);
    for (double& value : history) value -= mean;
  }
  return histories;
}

/// Whether a variance with `freedom` degrees is too large to be another estimate of `expected`.
bool exceeds(double variance, double freedom, const LongRunVariance& expected) {
  if (variance <= expected.variance) return false;
  if (variance > 1e30 * expected.variance) return true;
  const boost::math::fisher_f distribution(freedom, expected.freedom);
  return cdf(complement(distribution, variance / expected.variance)) < kFalseAlarm;
}

}  // namespace

double variance_between_chains(const Histories& histories) {
  double sum = 0;
  for (const auto& history : histories)
    sum += static_cast<double>(history.size()) * std::pow(mean_of(history), 2);
  return sum / static_cast<double>(histories.size() - 1) / count_of(histories);
}

bool chains_disagree(const Histories& histories) {
  const auto chains = static_cast<int>(histories.size());
  if (chains < 2 || count_of(histories) < 4 * chains) return false;
  return exceeds(variance_between_chains(histories) * count_of(histories), chains - 1,
                 long_run_variance(each_centred(histories), chains));
}

bool drifts(const Histories& histories) {
  // The noise is judged on the second half, which a transient has not inflated.
  Histories late;
  double early_sum = 0;
  double early_count = 0;
  for (const auto& history : each_centred(histories)) {
    const auto quarter = static_cast<std::ptrdiff_t>(history.size() / 4);
    if (quarter < 2) continue;
    early_sum += std::accumulate(history.begin(), history.begin() + quarter, 0.0);
    early_count += static_cast<double>(quarter);
    late.emplace_back(history.begin() + 2 * quarter, history.end());
  }
  if (late.empty()) return false;
  late = each_centred(late);
  const LongRunVariance noise = long_run_variance(late, static_cast<int>(late.size()));
  if (noise.variance == 0 || rests_on_rare_events(late)) return false;
  // In a centred history, the sum over a quarter has 3/4 of the variance of a free one.
  return exceeds(early_sum * early_sum / (0.75 * early_count), 1, noise);
}

bool rests_on_rare_events(const Histories& histories) {
  double squares = 0;
  double fourth_powers = 0;
  for (const auto& history : histories) {
    for (const double value : history) {
      squares += value * value;
      fourth_powers += value * value * value * value;
    }
  }
  // squares²/fourth_powers counts equal spikes, and is a third of the count for Gaussian noise.
  return squares * squares < std::min(kFewestEvents, count_of(histories) / 12) * fourth_powers;
}

}  // namespace mdp::internal
