#include "estimates/function_of_means.hpp"

#include <algorithm>
#include <cmath>

#include "estimates/stationarity.hpp"

namespace mdp::internal {
namespace {

// In errors of a mean: how far a function must stay finite, and the step of its numerical derivative.
constexpr double kFiniteWithin = 4;
constexpr double kSlopeStep = 0.25;
/// The extra weight of a bin: small enough to be linear, and far above rounding.
constexpr double kExtraWeight = 0.01;

std::uint64_t largest_bin_size(const std::vector<Bins>& chains) {
  std::uint64_t size = 1;
  for (const Bins& bins : chains) size = std::max(size, bins.bin_size());
  return size;
}

/// A result is the sum of its bins' deviations, and so their mean times their number.
RatioEstimate estimate_from(double mean, const Histories& deviations, double samples, double bin_size) {
  std::size_t longest = 0;
  for (const std::vector<double>& own : deviations) {
    if (!std::all_of(own.begin(), own.end(), [](double x) { return std::isfinite(x); })) return {};
    longest = std::max(longest, own.size());
  }
  const std::vector<double> ones(longest, 1);
  std::vector<RatioBins> bins;
  double count = 0;
  for (const std::vector<double>& own : deviations) {
    bins.push_back({own, std::span(ones).first(own.size()), 1, own.size()});
    count += static_cast<double>(own.size());
  }
  RatioEstimate estimate = estimate_ratio(bins);
  if (estimate.error) *estimate.error *= std::sqrt(count * samples / bin_size);
  if (!std::isfinite(mean + estimate.error.value_or(0))) return {};
  estimate.mean = mean + 0.0;
  estimate.rests_on_rare_events = rests_on_rare_events(deviations);
  return estimate;
}

}  // namespace

RatioEstimate estimate_function(const std::vector<const JointSeries*>& chains,
                                const FunctionOfMeans& function) {
  const std::size_t columns = chains.front()->columns();
  const std::size_t last = columns - 1;
  std::vector<RatioBins> bins(chains.size());
  const auto take_column = [&](std::size_t column) {
    std::transform(chains.begin(), chains.end(), bins.begin(),
                   [&](const JointSeries* chain) { return chain->bins(column); });
  };
  take_column(last);
  const double denominator = estimate_ratio(bins).mean.value_or(0);
  // The ratios are varied, not the sums: those share the noise of the sign, which the ratios have lost.
  std::vector<double> means;
  std::vector<double> errors;
  for (std::size_t i = 0; i < last; ++i) {
    take_column(i);
    for (std::size_t c = 0; c < chains.size(); ++c) bins[c].denominator = chains[c]->bins(last).numerator;
    const RatioEstimate ratio = estimate_ratio(bins);
    if (!ratio.error) return {};
    means.push_back(*ratio.mean);
    errors.push_back(*ratio.error);
  }

  const double value = function(means);
  std::vector<double> slopes(columns);  // by the columns' means
  double bending = 0;
  for (std::size_t i = 0; i < last; ++i) {
    const auto moved_by = [&](double steps) {
      std::vector<double> moved = means;
      moved[i] += steps * errors[i];
      return function(moved);
    };
    if (!std::isfinite(value + moved_by(kFiniteWithin) + moved_by(-kFiniteWithin))) return {};
    bending = std::hypot(bending, moved_by(1) + moved_by(-1) - 2 * value);
    if (errors[i] > 0)
      slopes[i] = (moved_by(kSlopeStep) - moved_by(-kSlopeStep)) / (2 * kSlopeStep * errors[i] * denominator);
    slopes[last] -= slopes[i] * means[i];
  }
  take_column(last);

  std::vector<std::vector<double>> tangents(chains.size());
  for (std::size_t c = 0; c < chains.size(); ++c) {
    tangents[c].resize(bins[c].denominator.size());
    for (std::size_t i = 0; i < columns; ++i) {
      const std::span<const double> sums = chains[c]->bins(i).numerator;
      for (std::size_t bin = 0; bin < sums.size(); ++bin) tangents[c][bin] += slopes[i] * sums[bin];
    }
    bins[c].numerator = tangents[c];
  }
  RatioEstimate estimate = estimate_ratio(bins, [&](double mean) {
    double squares = 0;
    for (const JointSeries* chain : chains) squares += chain->squared_residuals(slopes, mean);
    return squares;
  });
  estimate.mean = value + 0.0;
  // At a maximum the tangent is flat, and the second order is all the error there is.
  if (estimate.error) estimate.error = std::hypot(*estimate.error, bending);
  return estimate;
}

std::vector<double> column_sums(const std::vector<Bins>& chains) {
  std::vector<double> sums(chains.front().columns());
  for (const Bins& bins : chains) {
    for (std::size_t column = 0; column < sums.size(); ++column) {
      for (const double sum : bins.column(column)) sums[column] += sum;
    }
  }
  return sums;
}

std::vector<Histories> deviations_of(const std::vector<Bins>& chains, const FunctionsOfSums& functions) {
  const std::vector<double> sums = column_sums(chains);
  const std::vector<double> means = functions(sums);
  const std::uint64_t bin_size = largest_bin_size(chains);
  std::vector<Histories> deviations(means.size(), Histories(chains.size()));
  std::vector<double> weighted(sums.size());
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    const Bins& bins = chains[chain];
    const std::size_t merged = bin_size / bins.bin_size();
    for (std::size_t start = 0; start + merged < bins.column(0).size(); start += merged) {
      for (std::size_t column = 0; column < sums.size(); ++column) {
        weighted[column] = sums[column];
        for (const double sum : bins.column(column).subspan(start, merged))
          weighted[column] += kExtraWeight * sum;
      }
      const std::vector<double> moved = functions(weighted);
      for (std::size_t i = 0; i < means.size(); ++i)
        deviations[i][chain].push_back((moved[i] - means[i]) / kExtraWeight);
    }
  }
  return deviations;
}

RatioEstimate estimate_from_deviations(const Histories& deviations) {
  double bins = 0;
  for (const std::vector<double>& own : deviations) bins += static_cast<double>(own.size());
  return estimate_from(0, deviations, bins, 1);
}

std::vector<RatioEstimate> estimate_functions(const std::vector<Bins>& chains,
                                              const FunctionsOfSums& functions) {
  const std::vector<double> means = functions(column_sums(chains));
  const std::vector<Histories> deviations = deviations_of(chains, functions);
  const std::uint64_t bin_size = largest_bin_size(chains);
  double samples = 0;
  for (const Bins& bins : chains) samples += static_cast<double>(bins.samples());
  std::vector<RatioEstimate> estimates;
  for (std::size_t i = 0; i < means.size(); ++i)
    estimates.push_back(estimate_from(means[i], deviations[i], samples, static_cast<double>(bin_size)));
  return estimates;
}

}  // namespace mdp::internal
