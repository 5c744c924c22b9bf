#pragma once

#include <cstdint>
#include <optional>

#include "quarks/covering.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

enum class PossibleLoops { kNone, kPositive, kOfEitherSign };

/// The sign and the share of sites on loops, averaged over the configurations of one pass.
class LoopAverages {
 public:
  LoopAverages(const Covering& covering, PossibleLoops possible, Measurements& record)
      : covering_(covering),
        sign_(record.declare("sign", Weighting::kPlain, possible == PossibleLoops::kOfEitherSign ? 2 : 0)),
        fraction_(record.declare(
            "loop_fraction", Weighting::kSigned,
            possible == PossibleLoops::kNone ? 0 : 1 / static_cast<double>(covering.torus().lines()))),
        fraction_abs_(record.declare("loop_fraction_abs", Weighting::kPlain)) {}

  /// The same configuration, that many times.
  void add(int sign, std::int64_t times = 1) { add(sign, covering_, times); }
  /// For any of several flavours.
  void add(int sign, const Covering& covering, std::int64_t times = 1) {
    count_ += times;
    signs_ += times * sign;
    sites_ += times * covering.loop_sites();
    signed_sites_ += times * sign * covering.loop_sites();
  }

  /// `sign` is a better estimate of the mean sign than that of the configurations which were added.
  void end_pass(std::optional<double> sign = {}) {
    const auto count = static_cast<double>(count_);
    const double sites = count * static_cast<double>(covering_.torus().volume());
    sign_.add(sign.value_or(static_cast<double>(signs_) / count));
    fraction_.add(static_cast<double>(signed_sites_) / sites, static_cast<double>(signs_) / count);
    fraction_abs_.add(static_cast<double>(sites_) / sites);
    count_ = signs_ = sites_ = signed_sites_ = 0;
  }

 private:
  const Covering& covering_;
  Observable& sign_;
  Observable& fraction_;
  Observable& fraction_abs_;
  std::int64_t count_ = 0;
  std::int64_t signs_ = 0;
  std::int64_t sites_ = 0;
  std::int64_t signed_sites_ = 0;
};

}  // namespace mdp::internal
