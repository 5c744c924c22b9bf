#include "models/continuous_time/solver.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "mdp/config.hpp"
#include "models/continuous_time/chain.hpp"
#include "models/continuous_time/spin_cluster.hpp"
#include "quarks/dimer_weights.hpp"
#include "quarks/exact/sums.hpp"

namespace mdp::internal::continuous_time {
namespace {

constexpr double kMostStates = 4096;

std::size_t bytes_to_diagonalise(const Parameters& point) {
  constexpr double kMatrices = 9;
  const double states = std::pow(point.group.colours + 1, volume_of(point));
  if (states <= kMostStates)
    return exact::kSmallTables + static_cast<std::size_t>(kMatrices * states * states) * sizeof(double);
  throw InputError(fmt::format(
      R"("lattice": got {}, but exact takes at most {} states, which are N + 1 for each site; use run)",
      exact::lattice_text(point), kMostStates));
}

/// The spins on those sites, and a baryon or an antibaryon on each of the others.
SpinCluster with_baryons(const Parameters& point, unsigned spins) {
  SpinCluster cluster(point, spins);
  const auto volume = static_cast<double>(volume_of(point));
  const double others = volume - std::popcount(spins);
  const double exponent = point.group.colours * point.mu / point.temperature;
  const double mean = std::tanh(exponent);
  cluster.log_weight += others * log_sum(std::array{exponent, -exponent});
  cluster.means["loop_fraction"] = others / volume;
  cluster.means["baryon_density"] = others * mean / volume;
  cluster.means["baryon_density_squared"] =
      (others + others * (others - 1) * mean * mean) / (volume * volume);
  return cluster;
}

PointResult diagonalise(const Parameters& point) {
  const unsigned all = (1U << volume_of(point)) - 1;
  std::vector<SpinCluster> clusters;
  std::vector<double> logs;
  for (unsigned spins = point.group.special ? 0 : all; spins <= all; ++spins)
    logs.push_back(clusters.emplace_back(with_baryons(point, spins)).log_weight);
  const double log_z = log_sum(logs);
  std::map<std::string, double> means = {{"sign", 1},
                                         {"delta_f", 0},
                                         {"log_partition_function", log_z},
                                         {"partition_function", std::exp(log_z)}};
  for (const SpinCluster& cluster : clusters) {
    for (const auto& [name, mean] : cluster.means) means[name] += std::exp(cluster.log_weight - log_z) * mean;
  }
  for (const Formula& formula : chain_kind(point).rules.formulas) {
    // As in discrete time, it gives the correlators and not their effective masses.
    if (formula.name.find("pion_mass") != std::string::npos) continue;
    std::vector<double> inputs;
    inputs.reserve(formula.inputs.size());
    for (const std::string& name : formula.inputs) inputs.push_back(means.at(name));
    means[formula.name] = formula.function(inputs);
  }
  PointResult result;
  result.parameters = point;
  for (const auto& [name, mean] : means) result.observables[name] = exact::exactly(mean);
  return result;
}

}  // namespace

ExactSolver solver() { return {bytes_to_diagonalise, diagonalise}; }

}  // namespace mdp::internal::continuous_time
