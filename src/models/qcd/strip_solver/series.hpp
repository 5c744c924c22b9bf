#pragma once

#include <array>

// Taylor series in the sources of the observables, cut off after the terms that those need.
namespace mdp::internal::qcd::transfer {

/// The mass is 2m. The loop's source multiplies `polyakov_re` on every slice.
enum Part { kValue, kMass, kMassSquared, kMu, kMuSquared, kLoop, kParts };

/// Where the circle is not time, a slice has only the parts before this one.
inline constexpr int kPartsWithoutTime = kMu;

struct PartProduct {
  Part left;
  Part right;
  Part result;
};

/// The terms of a product, in the order of their results.
inline constexpr std::array<PartProduct, 13> kPartProducts = {{{kValue, kValue, kValue},
                                                               {kValue, kMass, kMass},
                                                               {kMass, kValue, kMass},
                                                               {kValue, kMassSquared, kMassSquared},
                                                               {kMass, kMass, kMassSquared},
                                                               {kMassSquared, kValue, kMassSquared},
                                                               {kValue, kMu, kMu},
                                                               {kMu, kValue, kMu},
                                                               {kValue, kMuSquared, kMuSquared},
                                                               {kMu, kMu, kMuSquared},
                                                               {kMuSquared, kValue, kMuSquared},
                                                               {kValue, kLoop, kLoop},
                                                               {kLoop, kValue, kLoop}}};

struct Series {
  std::array<double, kParts> parts{};

  /// factor × exp(rate × the change in μ)
  static Series exponential(double factor, double rate) {
    Series series;
    series.parts[kValue] = factor;
    series.parts[kMu] = factor * rate;
    series.parts[kMuSquared] = factor * rate * rate / 2;
    return series;
  }

  static Series constant(double value) { return exponential(value, 0); }

  void add(double factor, const Series& other) {
    for (int part = 0; part < kParts; ++part) parts[part] += factor * other.parts[part];
  }

  friend Series operator*(const Series& a, const Series& b) {
    Series product;
    for (const auto& [left, right, result] : kPartProducts)
      product.parts[result] += a.parts[left] * b.parts[right];
    return product;
  }
};

}  // namespace mdp::internal::qcd::transfer
