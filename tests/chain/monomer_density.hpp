#pragma once

#include "chain/measure.hpp"
#include "quarks/covering.hpp"

namespace mdp::internal {

/// A toy estimator: the monomers per site, which are 2m times the condensate.
class MonomerDensity final : public Measure {
 public:
  MonomerDensity(const Covering& covering, Measurements& record)
      : covering_(covering), density_(record.declare("monomer_density", Weighting::kSigned)) {}

  void take(int sign) override {
    density_.add(static_cast<double>(sign * covering_.monomer_count()) /
                     static_cast<double>(covering_.torus().volume()),
                 sign);
  }

 private:
  const Covering& covering_;
  Observable& density_;
};

}  // namespace mdp::internal
