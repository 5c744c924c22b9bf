#pragma once

#include <string>

#include "mdp/parameters.hpp"

namespace mdp::internal {

/// How well a state that was sampled at one point starts a chain at another.
struct Nearness {
  std::string obstacle;  ///< why it cannot, or empty
  double distance = 0;   ///< 0 if the ensembles are the same
};

Nearness nearness(const Parameters& there, const Parameters& here);

}  // namespace mdp::internal
