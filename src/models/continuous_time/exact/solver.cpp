#include "models/continuous_time/exact/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mdp/config.hpp"
#include "models/continuous_time/baryon_pairs.hpp"
#include "models/continuous_time/chain.hpp"
#include "models/continuous_time/exact/spin_cluster.hpp"
#include "quarks/exact/sums.hpp"

namespace mdp::internal::continuous_time {
namespace {

std::size_t bytes_to_diagonalise(const Parameters& point) {
  struct Size {
    double site_states;  // without a baryon, where they are most
    const char* formula;
    double most_states;
    double matrices;  // the eigenvectors and the work on one block, in matrices of all states
  };
  const double n = point.group.colours;
  const Size size = point.flavours == 1 ? Size{n + 1, "N + 1", 4096, 2}
                                        : Size{(n + 1) * (n + 2) * (n + 2) * (n + 3) / 12,
                                               "(N + 1)(N + 2)^2(N + 3)/12", 105 * 105, 0.2};
  const double states = std::pow(size.site_states, volume_of(point));
  if (states <= size.most_states)
    return exact::kSmallTables + static_cast<std::size_t>(size.matrices * states * states) * sizeof(double);
  throw InputError(fmt::format(
      R"("lattice": got {}, but exact takes at most {} states, which are {} for each site; use run)",
      exact::lattice_text(point), size.most_states, size.formula));
}

/// All ways to give each site a baryon number.
std::vector<std::vector<int>> baryon_patterns(const Parameters& point) {
  const int most = point.group.special ? point.flavours : 0;
  std::vector<std::vector<int>> patterns(1);
  for (std::size_t x = 0; x < volume_of(point); ++x) {
    std::vector<std::vector<int>> longer;
    for (const std::vector<int>& begun : patterns) {
      for (int number = -most; number <= most; ++number) longer.emplace_back(begun).push_back(number);
    }
    patterns = std::move(longer);
  }
  return patterns;
}

/// Of the pairs of sites at each distance, the share in which both have a baryon number.
void add_pair_shares(const Parameters& point, const std::vector<int>& baryons,
                     std::map<std::string, double>& means) {
  const Torus space(point.lattice);
  const LongestAxes along(point);
  for (int distance = 1; distance <= along.extent / 2; ++distance) {
    double pairs = 0;
    space.for_each_site([&](Site site) {
      for (const int axis : along.axes)
        pairs += baryons[site.index()] * baryons[space.shifted(site, axis, distance).index()] != 0 ? 1 : 0;
    });
    means[BaryonPairs::name(distance)] = pairs / static_cast<double>(space.volume() * along.axes.size());
  }
}

void add_site_shares(const Parameters& point, const std::vector<int>& baryons,
                     std::map<std::string, double>& means) {
  const auto volume = static_cast<double>(baryons.size());
  const auto sites_with = [&](int number) {
    return static_cast<double>(std::ranges::count(baryons, number));
  };
  means["loop_fraction"] = (volume - sites_with(0)) / volume;
  if (asks_for(point, kNuclearPotential)) add_pair_shares(point, baryons, means);
  if (point.flavours == 1) return;
  for (int number = -2; number <= 2; ++number) means[site_fraction(number)] = sites_with(number) / volume;
}

struct PatternSum {
  double log_z;  ///< at real μ
  double phase;  ///< the mean of that of an imaginary μ
  std::map<std::string, double> means;
};

/// Over all patterns, whose spins `cluster_of` gives. Each baryon has the phase `angle`.
template <class ClusterOf>
PatternSum sum_over_patterns(const Parameters& point, double angle, const ClusterOf& cluster_of) {
  const auto volume = static_cast<double>(volume_of(point));
  const double exponent = point.group.colours * point.mu / point.temperature;
  const auto total_of = [](const std::vector<int>& baryons) {
    return std::accumulate(baryons.begin(), baryons.end(), 0.0);
  };
  const std::vector<std::vector<int>> patterns = baryon_patterns(point);
  std::vector<const SpinCluster*> clusters;
  std::vector<double> logs;
  clusters.reserve(patterns.size());
  logs.reserve(patterns.size());
  for (const std::vector<int>& baryons : patterns)
    logs.push_back(clusters.emplace_back(&cluster_of(baryons))->log_weight + exponent * total_of(baryons));
  const double largest = std::ranges::max(logs);

  double z = 0;
  double with_phases = 0;
  std::map<std::string, double> sums;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    const double total = total_of(patterns[i]);
    std::map<std::string, double> means = clusters[i]->means;
    add_site_shares(point, patterns[i], means);
    // Taken together with its conjugate, a pattern leaves no rounding at μ = 0.
    means["baryon_density"] = total * std::tanh(exponent * total) / volume;
    means["baryon_density_squared"] = std::pow(total / volume, 2);
    const double weight = std::exp(logs[i] - largest);
    const double real_part = weight * std::cos(angle * total);
    z += weight;
    with_phases += real_part;
    for (const auto& [name, mean] : means) sums[name] += real_part * mean;
    if (angle != 0) sums[kImaginaryDensity] += weight * std::sin(angle * total) * total / volume;
  }
  for (auto& entry : sums) entry.second /= with_phases;
  return {largest + std::log(z), with_phases / z, std::move(sums)};
}

PointResult diagonalise(const Parameters& point) {
  SpinClusters clusters(point);
  auto [log_z, phase, means] = sum_over_patterns(
      point, baryon_angle(point), [&](const auto& baryons) -> auto& { return clusters.with_signs(baryons); });
  double sign = phase;
  if (point.flavours == 2) {
    const PatternSum absolute = sum_over_patterns(
        point, 0, [&](const auto& baryons) -> auto& { return clusters.absolute(baryons); });
    for (const std::string name :
         {"condensate", "energy", "baryon_density", "isospin_density", "helicity_modulus"}) {
      if (absolute.means.contains(name)) means[name + "_abs"] = absolute.means.at(name);
    }
    sign *= means["sign_lines"] = std::exp(log_z - absolute.log_z);
  }
  means["sign"] = sign;
  means["delta_f"] = -std::log(sign) / static_cast<double>(volume_of(point));
  means["log_partition_function"] = log_z + std::log(phase);
  means["partition_function"] = std::exp(log_z) * phase;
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
