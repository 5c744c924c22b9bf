#include "quarks/baryons/onset.hpp"

#include <cmath>

#include "quarks/vacuum_pressure.hpp"

namespace mdp::internal {

double onset_of_matter(const Parameters& parameters) {
  const int colours = parameters.group.colours;
  const double vacuum = vacuum_pressure(colours, static_cast<int>(parameters.lattice.size()), parameters.mass,
                                        parameters.gamma);
  return vacuum / colours - std::log(parameters.gamma);
}

double log_line_excess(const Parameters& parameters, double mu) {
  return parameters.group.colours * parameters.lattice.back() * (std::abs(mu) - onset_of_matter(parameters));
}

bool lines_can_change(const Parameters& parameters, double mu) {
  constexpr double kLogOutOfReach = 16;  // once in 10⁷ passes
  return std::abs(log_line_excess(parameters, mu)) < kLogOutOfReach;
}

}  // namespace mdp::internal
