#pragma once

#include <functional>
#include <string>
#include <utility>

#include "core/archive.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// An estimator that looks at the configuration, and leaves it as it was. It declares its observables when it
/// is made, and Pass::add_measure says when it is taken.
class Measure {
 public:
  Measure() = default;
  Measure(const Measure&) = delete;
  Measure& operator=(const Measure&) = delete;
  virtual ~Measure() = default;

  /// With the configuration's sign.
  virtual void take(int sign) = 0;

  /// Lists what it remembers from one look to the next, if anything.
  virtual void archive(const Archive& /*archive*/) {}
};

/// One number that the chain has at hand, averaged without the sign.
class PlainMean final : public Measure {
 public:
  PlainMean(const std::string& name, std::function<double()> value, Measurements& record)
      : value_(std::move(value)), mean_(record.declare(name, Weighting::kPlain)) {}
  /// For one that results have to give, though it cannot change here.
  PlainMean(const std::string& name, double constant, Measurements& record)
      : PlainMean(
            name, [=] { return constant; }, record) {}

  void take(int /*sign*/) override { mean_.add(value_()); }

 private:
  std::function<double()> value_;
  Observable& mean_;
};

}  // namespace mdp::internal
