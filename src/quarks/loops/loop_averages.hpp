#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "chain/measure.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// The sign and the share of sites on loops. It averages the configurations that moves have added since it
/// was last taken, or without any it takes the present one.
class LoopAverages final : public Measure {
 public:
  /// With a covering for each flavour.
  LoopAverages(std::vector<const Covering*> coverings, Measurements& record)
      : coverings_(std::move(coverings)),
        torus_(coverings_.front()->torus()),
        sign_(record.declare("sign", Weighting::kPlain)),
        fraction_(record.declare("loop_fraction", Weighting::kSigned)),
        fraction_abs_(record.declare("loop_fraction_abs", Weighting::kPlain)) {}

  /// The present configuration, that many times.
  void add(int sign, std::int64_t times) {
    for (const Covering* covering : coverings_) {
      count_ += times;
      signs_ += times * sign;
      sites_ += times * covering->loop_sites();
      signed_sites_ += times * sign * covering->loop_sites();
    }
  }

  /// A better estimate of the mean sign than that of the configurations which were added.
  void improve_sign(double sign) { improved_sign_ = sign; }

  void take(int sign) override {
    if (count_ == 0) add(sign, 1);
    const auto count = static_cast<double>(count_);
    const double sites = count * static_cast<double>(torus_.volume());
    const double control = sign_factor ? sign * (sign_factor() - 1) : 0;
    sign_.add(std::exchange(improved_sign_, {}).value_or(static_cast<double>(signs_) / count) + control);
    fraction_.add(static_cast<double>(signed_sites_) / sites, static_cast<double>(signs_) / count);
    fraction_abs_.add(static_cast<double>(sites_) / sites);
    count_ = signs_ = sites_ = signed_sites_ = 0;
  }

  /// If there is one, it multiplies the present sign, and leaves its mean the same.
  std::function<double()> sign_factor;

 private:
  std::vector<const Covering*> coverings_;
  const Torus& torus_;
  Observable& sign_;
  Observable& fraction_;
  Observable& fraction_abs_;
  std::optional<double> improved_sign_;
  std::int64_t count_ = 0;
  std::int64_t signs_ = 0;
  std::int64_t sites_ = 0;
  std::int64_t signed_sites_ = 0;
};

}  // namespace mdp::internal
