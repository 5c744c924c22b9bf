#pragma once

#include <cmath>

#include "mdp/parameters.hpp"

// One spin N/2 in a field h along x, and what it tells of the lattice without any sampling.
namespace mdp::internal::continuous_time {

/// ln Z, and the first two moments of S^x.
struct LoneSpin {
  LoneSpin(int colours, double field_over_temperature) {
    double sum = 0;
    for (int turned = 0; turned <= colours; ++turned) {
      const double weight = std::exp(-field_over_temperature * turned);
      const double spin = colours / 2.0 - turned;
      sum += weight;
      mean += weight * spin;
      square += weight * spin * spin;
    }
    log_weight = std::log(sum) + field_over_temperature * colours / 2;
    mean /= sum;
    square /= sum;
  }

  double log_weight = 0;
  double mean = 0;
  double square = 0;
};

/// Where mean-field theory loses the condensate at m = 0. The true temperature is lower.
inline double mean_field_temperature(const Parameters& point) {
  return static_cast<double>(point.lattice.size()) * (point.group.colours + 2) / 6;
}

/// The μ above which a lattice full of baryons outweighs the vacuum: the vacuum's pressure over N. That is
/// taken from mean-field theory, and the second order in a link's fluctuations, between its hot and its cold
/// limit.
inline double onset_of_matter(const Parameters& point) {
  constexpr int kIterations = 30;
  const double colours = point.group.colours;
  const auto links = static_cast<double>(point.lattice.size());
  double spin = colours / 2;
  const auto field = [&] { return 2 * point.mass + 2 * links * spin / colours; };
  const auto lone = [&] { return LoneSpin(point.group.colours, field() / point.temperature); };
  for (int i = 0; i < kIterations; ++i) spin = lone().mean;
  const double hot = std::pow((colours + 2) / 12, 2) / point.temperature;
  const double fluctuations = links / (1 / hot + 32 * field());
  return (point.temperature * lone().log_weight - links * spin * spin / colours + fluctuations) / colours;
}

}  // namespace mdp::internal::continuous_time
