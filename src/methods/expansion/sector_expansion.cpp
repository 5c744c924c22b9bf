#include "methods/expansion/sector_expansion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimates/function_of_means.hpp"
#include "methods/expansion/series_fit.hpp"
#include "quarks/carriers/census.hpp"
#include "series/filing.hpp"

namespace mdp::internal {
namespace {

constexpr std::size_t kColumnsOfObservable = 3;
constexpr std::size_t kOrders = Filing::kHighestOrder + 1;

/// What follows the terms of ln(sign) up to that order, as a multiple of the first. At one baryon number the
/// carriers sit on a fixed number of holes, so the series is nearly that of ln(1 − q).
double rest_of_logarithm(std::size_t order, double ratio) {
  return ratio > kLargestRatio ? 1 : std::pow(ratio, order) / (static_cast<double>(order + 1) * (1 - ratio));
}

/// The same for an observable, whose series is geometric.
double rest_of_mean(std::size_t order, double ratio) {
  constexpr double kLeastRatio = 0.25;
  ratio = std::clamp(ratio, kLeastRatio, kLargestRatio);
  return std::pow(ratio, order) / (1 - ratio);
}

/// The terms of a quotient of two series.
std::vector<double> divide_series(std::vector<double> numerator, const std::vector<double>& denominator) {
  for (std::size_t k = 0; k < numerator.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) numerator[k] -= numerator[j] * denominator[k - j];
    numerator[k] /= denominator[0];
  }
  return numerator;
}

double sum_up_to(std::size_t order, const std::vector<double>& terms) {
  return std::accumulate(terms.begin(), terms.begin() + static_cast<std::ptrdiff_t>(order + 1), 0.0);
}

}  // namespace

SectorExpansion::SectorExpansion(const Declarations& declared, const std::vector<Bins>& tables,
                                 const Numbers& sums, std::size_t sectors)
    : sectors_(sectors), width_(sums.size() / (sectors * Filing::kBlocks)) {
  std::size_t column = 0;
  std::size_t large = 0;
  for (const auto& [name, own] : declared) {
    if (name == "sign") sign_ = column;
    if (name == kLargeCarriers) large = column;
    if (own.weighting == Weighting::kSigned) signed_.push_back(column);
    column += kColumnsOfObservable;
  }
  const std::vector<RatioEstimate> carriers = estimate_functions(tables, [&](const Numbers& varied) {
    Numbers counts(sectors_);
    for (std::size_t sector = 0; sector < sectors_; ++sector)
      counts[sector] = -log_terms(varied, sector)[1] / 2;
    return counts;
  });
  for (std::size_t sector = 0; sector < sectors_; ++sector) {
    const double* const of_large = &sums[sector * width_ + large];
    const RatioEstimate& count = carriers[sector];
    choices_.push_back(
        of_large[0] > kMostLargeCarriers * of_large[1]
            ? Choice{.has_giants = true}
            : choose(count.mean.value_or(0), count.error.value_or(0), ratio_near(sums, sector)));
  }
}

SectorExpansion::Numbers SectorExpansion::terms_of(const Numbers& sums, std::size_t sector,
                                                   std::size_t column) const {
  Numbers terms(kOrders);
  double power = 1;
  for (std::size_t k = 0; k < kOrders; ++k, power *= -2)
    terms[k] = power * sums[(k * sectors_ + sector) * width_ + column];
  return terms;
}

SectorExpansion::Numbers SectorExpansion::log_terms(const Numbers& sums, std::size_t sector) const {
  const Numbers signs = terms_of(sums, sector, sign_);
  Numbers derivative = signs;
  for (std::size_t k = 0; k < kOrders; ++k) derivative[k] *= static_cast<double>(k);
  Numbers terms = divide_series(derivative, signs);
  for (std::size_t k = 1; k < kOrders; ++k) terms[k] /= static_cast<double>(k);
  return terms;
}

/// One baryon number's second term is too noisy, but its neighbours have nearly the same.
double SectorExpansion::ratio_near(const Numbers& sums, std::size_t sector) const {
  constexpr std::size_t kSectorsPerNeighbour = 16;
  constexpr double kLeastRatio = 0.15;
  const std::size_t reach = std::max<std::size_t>(sectors_ / kSectorsPerNeighbour, 1);
  double first = 0;
  double second = 0;
  for (std::size_t other = sector - std::min(sector, reach); other <= std::min(sector + reach, sectors_ - 1);
       ++other) {
    const Numbers terms = log_terms(sums, other);
    if (!std::isfinite(terms[2])) continue;
    first += terms[1];
    second += terms[2];
  }
  return first != 0 ? std::max(2 * std::abs(second / first), kLeastRatio) : kLeastRatio;
}

/// From the noise that a Poisson number of carriers would have, and not from the terms' own errors, which
/// would favour those that came out small by chance.
SectorExpansion::Choice SectorExpansion::choose(double carriers, double error, double ratio) {
  // In ln(sign). Beyond these, dividing by a sign and raising e to a sum of terms are biased.
  constexpr double kNoisiestDirect = 0.15;
  constexpr double kNoisiestOrder = 0.5;
  // Neighbouring baryon numbers share their truncation, and average their noise.
  constexpr double kShareOfNoise = 1.0 / 3;
  Choice best{0, ratio};
  if (carriers <= 0) return best;
  const double per_sample = error / std::sqrt(carriers);
  const double log_sign = 2 * carriers * (1 + std::min(ratio, 1.0));
  const double direct = per_sample * std::sqrt(std::expm1(2 * log_sign));
  double least = direct < kNoisiestDirect ? kShareOfNoise * direct : INFINITY;
  double noise = per_sample;
  for (std::size_t order = 1; order < kOrders; ++order) {
    noise *= 2 * std::sqrt(carriers / static_cast<double>(order));
    const double total = std::hypot(kShareOfNoise * noise, 2 * carriers * rest_of_logarithm(order, ratio));
    if (total >= least || (order > 1 && noise > kNoisiestOrder)) continue;
    least = total;
    best.order = order;
  }
  return best;
}

bool SectorExpansion::is_trusted(std::size_t sector) const { return ratio(sector) <= kLargestRatio; }

void SectorExpansion::expand(const Numbers& sums, std::size_t sector, View view, Numbers& table) const {
  const Choice& choice = choices_[sector];
  const std::size_t order = view.kind == View::kUpToOrder ? view.order : choice.order;
  const Numbers logs = log_terms(sums, sector);
  const double more_sign = view.kind == View::kSignsTruncated ? rest_of_logarithm(order, choice.ratio) : 0;
  const double more_mean = view.kind == View::kMeansTruncated ? rest_of_mean(order, choice.ratio) : 0;
  const double factor = std::exp(sum_up_to(order, logs) + more_sign * logs[1]);
  double* const own = &table[sector * width_];
  own[sign_] *= factor;
  for (const std::size_t column : signed_) {
    // A worm that was open throughout may have measured without a denominator.
    if (own[column + 1] != 0) {
      const Numbers terms = divide_series(terms_of(sums, sector, column), terms_of(sums, sector, column + 1));
      own[column] = own[column + 1] * (sum_up_to(order, terms) + more_mean * terms[1]);
    }
    own[column] *= factor;
    own[column + 1] *= factor;
  }
}

SectorExpansion::Numbers SectorExpansion::table_of(const Numbers& sums, View view) const {
  Numbers table(sums.begin(), sums.begin() + static_cast<std::ptrdiff_t>(sectors_ * width_));
  for (std::size_t sector = 0; sector < sectors_; ++sector) {
    if (choices_[sector].order > 0 || view.kind == View::kUpToOrder) {
      if (view.kind != View::kDivisors) expand(sums, sector, view, table);
      continue;
    }
    const double* const with_sign = &sums[(Filing::kSignedBlock * sectors_ + sector) * width_];
    table[sector * width_ + sign_] = with_sign[sign_];
    for (const std::size_t column : signed_)
      std::copy_n(with_sign + column, 2, &table[sector * width_ + column]);
  }
  return table;
}

}  // namespace mdp::internal
