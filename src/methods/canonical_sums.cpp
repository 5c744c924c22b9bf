#include "methods/canonical_sums.hpp"

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/measured_sizes.hpp"
#include "models/registry.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal {

CanonicalSums::CanonicalSums(const Parameters& parameters, const std::vector<std::string>& names,
                             const std::vector<double>& sums)
    : names_(names),
      sums_(sums),
      width_(kColumns * names.size() + Visits::kFields),
      sign_(std::find(names.begin(), names.end(), "sign") - names.begin()),
      quarks_(parameters.group.colours * time_extent(parameters)),
      sites_(static_cast<double>(space_volume(parameters))),
      log_z_abs_(sums.size() / width_) {
  const auto visits = [&](std::size_t baryons, std::size_t field) {
    return sums[baryons * width_ + kColumns * names.size() + field];
  };
  const double per_baryon = quarks_ * model_of(parameters).multicanonical.value().reference_mu(parameters);
  for (std::size_t baryons = 1; baryons < sectors(); ++baryons) {
    log_z_abs_[baryons] = log_z_abs_[baryons - 1] +
                          std::log(visits(baryons, Visits::kBelow) / visits(baryons - 1, Visits::kAbove)) -
                          per_baryon;
  }
}

bool CanonicalSums::is_complete() const {
  for (std::size_t baryons = 0; baryons < sectors(); ++baryons) {
    if (!std::isfinite(log_z_abs_[baryons] + sign(baryons))) return false;
  }
  return true;
}

double CanonicalSums::per_sample(std::size_t observable, Column column, std::size_t baryons) const {
  const std::size_t first = baryons * width_ + kColumns * observable;
  return sums_[first + column] / sums_[first + kSamples];
}

std::size_t CanonicalSums::conjugate_of(std::size_t observable) const {
  const std::string& name = names_[observable];
  if (!name.starts_with("site_fraction")) return observable;
  const int baryon = name.back() - '0';
  return std::ranges::find(names_, site_fraction(name == site_fraction(baryon) ? -baryon : baryon)) -
         names_.begin();
}

double CanonicalSums::log_z(std::size_t baryons) const {
  return log_z_abs_[baryons] + std::log(sign(baryons) / sign(0));
}

std::vector<double> CanonicalSums::weights_at(double mu) const {
  std::vector<double> weights(sectors());
  const double per_baryon = quarks_ * std::abs(mu);
  for (std::size_t b = 0; b < sectors(); ++b)
    weights[b] = log_z_abs_[b] + per_baryon * static_cast<double>(b);
  const double largest = *std::max_element(weights.begin(), weights.end());
  for (std::size_t b = 0; b < sectors(); ++b) {
    weights[b] = std::exp(weights[b] - largest) *
                 (b == 0 ? 1 : 1 + std::exp(-2 * per_baryon * static_cast<double>(b)));
  }
  return weights;
}

std::map<std::string, double> CanonicalSums::means_at(double mu, double angle) const {
  const std::vector<double> plain = weights_at(mu);
  std::vector<double> turned = plain;
  for (std::size_t b = 0; b < sectors() && angle != 0; ++b)
    turned[b] *= std::cos(angle * static_cast<double>(b));
  const auto total = [&](const std::vector<double>& weights, const auto& value) {
    double sum = 0;
    for (std::size_t b = 0; b < sectors(); ++b) sum += weights[b] * value(b);
    return sum;
  };
  const auto numerator = [&](std::size_t own, std::size_t conjugate, std::size_t b) {
    if (own == conjugate) return per_sample(own, kNumerator, b);
    const double of_positive = (1 + std::tanh(quarks_ * mu * static_cast<double>(b))) / 2;
    return std::lerp(per_sample(conjugate, kNumerator, b), per_sample(own, kNumerator, b), of_positive);
  };
  std::map<std::string, double> means;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const std::size_t conjugate = conjugate_of(i);
    const bool is_plain = names_[i].ends_with("_abs");
    means[names_[i]] =
        total(is_plain ? plain : turned, [&](std::size_t b) { return numerator(i, conjugate, b); }) /
        total(is_plain || i == sign_ ? plain : turned,
              [&](std::size_t b) { return per_sample(i, kDenominator, b); });
  }

  const auto filling = [&](std::size_t b) { return static_cast<double>(b) / sites_; };
  std::vector<double> density(sectors());  // of B and −B together
  for (std::size_t b = 0; b < sectors(); ++b)
    density[b] = filling(b) * std::tanh(quarks_ * mu * static_cast<double>(b));
  const double z = total(turned, [&](std::size_t b) { return sign(b); });
  means["baryon_density"] = total(turned, [&](std::size_t b) { return sign(b) * density[b]; }) / z;
  means["baryon_density_squared"] =
      total(turned, [&](std::size_t b) { return sign(b) * filling(b) * filling(b); }) / z;
  means["baryon_density_abs"] =
      total(plain, [&](std::size_t b) { return density[b]; }) / total(plain, [](std::size_t) { return 1; });
  if (angle != 0)
    means[kImaginaryDensity] = total(plain,
                                     [&](std::size_t b) {
                                       return sign(b) * filling(b) * std::sin(angle * static_cast<double>(b));
                                     }) /
                               z;
  return means;
}

double CanonicalSums::log_z_over_full(double mu, double angle) const {
  const std::vector<double> weights = weights_at(mu);
  double sum = 0;
  double log_unit = -std::numeric_limits<double>::infinity();  // of those weights
  for (std::size_t b = 0; b < sectors(); ++b) {
    sum += weights[b] * sign(b) * std::cos(angle * static_cast<double>(b));
    log_unit = std::max(log_unit, log_z_abs_[b] + quarks_ * std::abs(mu) * static_cast<double>(b));
  }
  return log_unit + std::log(sum / sign(sectors() - 1)) - log_z_abs_.back();
}

double CanonicalSums::share_of_a_sample(double mu, bool in_full_lattice_too) const {
  const std::vector<double> weights = weights_at(mu);
  double share = 0;
  for (std::size_t b = 0; b + (in_full_lattice_too ? 0 : 1) < sectors(); ++b)
    share = std::hypot(share, weights[b] / sums_[b * width_ + kColumns * sign_ + kSamples]);
  return share / std::accumulate(weights.begin(), weights.end(), 0.0);
}

double CanonicalSums::depth_of(const Valley& valley) const {
  if (valley.dense == valley.dilute) return 0;
  const double share =
      static_cast<double>(valley.bottom - valley.dilute) / static_cast<double>(valley.dense - valley.dilute);
  return (1 - share) * log_z_abs_[valley.dilute] + share * log_z_abs_[valley.dense] -
         log_z_abs_[valley.bottom];
}

CanonicalSums::Valley CanonicalSums::deepest_valley() const {
  std::vector<std::size_t> hull;  // the concave envelope of ln Z_B
  for (std::size_t b = 0; b < sectors(); hull.push_back(b++)) {
    while (hull.size() >= 2 && depth_of({hull[hull.size() - 2], hull.back(), b}) > 0) hull.pop_back();
  }
  Valley deepest;
  for (std::size_t i = 1; i < hull.size(); ++i) {
    for (Valley valley{hull[i - 1], hull[i - 1] + 1, hull[i]}; valley.bottom < valley.dense;
         ++valley.bottom) {
      if (depth_of(valley) > depth_of(deepest)) deepest = valley;
    }
  }
  return deepest;
}

double CanonicalSums::equal_weight_mu(const Valley& valley) const {
  const auto excess = [&](double mu) {
    const std::vector<double> weights = weights_at(mu);
    double sum = 0;
    for (std::size_t b = 0; b < sectors(); ++b)
      sum +=
          weights[b] * sign(b) * (static_cast<int>(b > valley.bottom) - static_cast<int>(b < valley.bottom));
    return sum;
  };
  // The phases' peaks are equal at this μ. The sign is unlikely to outweigh this in their logarithms, unless
  // it is from an expansion.
  constexpr double kLeastReach = 40;
  const double reach =
      sign(valley.dense) > 0 ? std::max(kLeastReach, -2 * std::log(sign(valley.dense))) : kLeastReach;
  const double span = quarks_ * static_cast<double>(valley.dense - valley.dilute);
  const double peaks = (log_z_abs_[valley.dilute] - log_z_abs_[valley.dense]) / span;
  const double lowest = std::max(peaks - reach / span, 0.0);
  const double highest = peaks + reach / span;
  if (!(lowest < highest && excess(lowest) < 0 && excess(highest) > 0))
    return std::numeric_limits<double>::quiet_NaN();
  return boost::math::tools::bisect(excess, lowest, highest, boost::math::tools::eps_tolerance<double>(48))
      .first;
}

double CanonicalSums::dense_sign(const Valley& valley, double mu) const {
  const std::vector<double> weights = weights_at(mu);
  double with_signs = 0;
  double absolute = 0;
  for (std::size_t b = valley.bottom + 1; b < sectors(); ++b) {
    with_signs += weights[b] * sign(b);
    absolute += weights[b];
  }
  return with_signs / absolute;
}

}  // namespace mdp::internal
