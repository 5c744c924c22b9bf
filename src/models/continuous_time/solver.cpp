#include "models/continuous_time/solver.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <complex>

#include "mdp/config.hpp"
#include "models/continuous_time/baryon_pairs.hpp"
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

/// Of the pairs of sites at each distance, the share in which neither has a spin.
void add_pairs(const Parameters& point, unsigned spins, std::map<std::string, double>& means) {
  const Torus space(point.lattice);
  const LongestAxes along(point);
  for (int distance = 1; distance <= along.extent / 2; ++distance) {
    double pairs = 0;
    space.for_each_site([&](Site site) {
      for (const int axis : along.axes)
        pairs +=
            ((spins >> site.index() | spins >> space.shifted(site, axis, distance).index()) & 1) == 0 ? 1 : 0;
    });
    means[BaryonPairs::name(distance)] = pairs / static_cast<double>(space.volume() * along.axes.size());
  }
}

/// The spins on those sites, and a baryon or an antibaryon on each of the others. Its weight lacks the phases
/// of an imaginary μ, whose product is its "sign".
SpinCluster with_baryons(const Parameters& point, unsigned spins) {
  SpinCluster cluster(point, spins);
  const auto volume = static_cast<double>(volume_of(point));
  const double others = volume - std::popcount(spins);
  const double exponent = point.group.colours * point.mu / point.temperature;
  const double angle = baryon_angle(point);
  const std::complex<double> mean = std::tanh(std::complex(exponent, angle));
  cluster.log_weight += others * log_sum(std::array{exponent, -exponent});
  cluster.means["loop_fraction"] = others / volume;
  cluster.means["baryon_density"] = others * mean.real() / volume;
  if (angle != 0) cluster.means[kImaginaryDensity] = others * mean.imag() / volume;
  cluster.means["baryon_density_squared"] =
      (others + others * (others - 1) * (mean * mean).real()) / (volume * volume);
  if (asks_for(point, kNuclearPotential)) add_pairs(point, spins, cluster.means);
  cluster.means["sign"] = std::pow(std::cos(angle), others);
  return cluster;
}

PointResult diagonalise(const Parameters& point) {
  const unsigned all = (1U << volume_of(point)) - 1;
  std::vector<SpinCluster> clusters;
  std::vector<double> logs;
  for (unsigned spins = point.group.special ? 0 : all; spins <= all; ++spins)
    logs.push_back(clusters.emplace_back(with_baryons(point, spins)).log_weight);
  const double log_z_abs = log_sum(logs);
  double sign = 0;
  std::map<std::string, double> means;
  for (const SpinCluster& cluster : clusters) {
    const double weight = std::exp(cluster.log_weight - log_z_abs) * cluster.means.at("sign");
    sign += weight;
    for (const auto& [name, mean] : cluster.means) means[name] += weight * mean;
  }
  if (baryon_angle(point) == 0) sign = 1;  // without rounding
  for (auto& entry : means) entry.second /= sign;
  means["sign"] = sign;
  means["delta_f"] = -std::log(sign) / static_cast<double>(volume_of(point));
  means["log_partition_function"] = log_z_abs + std::log(sign);
  means["partition_function"] = std::exp(log_z_abs) * sign;
  for (const Formula& formula : chain_kind(point).rules.formulas) {
    // It gives the correlators and not their effective masses.
    if (formula.name.find("pion_mass") == std::string::npos) means[formula.name] = formula.at(means);
  }
  PointResult result;
  result.parameters = point;
  for (const auto& [name, mean] : means) result.observables[name] = exact::exactly(mean);
  return result;
}

}  // namespace

ExactSolver solver() { return {bytes_to_diagonalise, diagonalise}; }

}  // namespace mdp::internal::continuous_time
