#pragma once

#include <array>

#include "matter/covering.hpp"
#include "mdp/parameters.hpp"
#include "models/measurements.hpp"

namespace mdp::internal {

/// What a look at every link gives, if it was asked for: the hops, and at m = 0 the helicity modulus.
class LinkCensus {
 public:
  LinkCensus(const Covering& covering, const Parameters& parameters, Measurements& record);

  void take(int sign);

 private:
  const Covering& covering_;
  double gamma_;
  std::array<Observable*, 5> hops_{};
  Observable* helicity_ = nullptr;
};

}  // namespace mdp::internal
