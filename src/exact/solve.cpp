#include "exact/solve.hpp"

#include <fmt/format.h>

#include <cmath>

#include "exact/solvers.hpp"
#include "mdp/config.hpp"

namespace mdp::internal::exact {
namespace {

constexpr double kMostSites = 16;
constexpr double kLargestTable = 2e7;
constexpr double kLargestBeta = 1e4;  // I₀(β) must fit in a long double
/// A smaller sign is lost in the rounding of the terms that cancel.
constexpr double kSmallestSign = 1e-11;

double volume_of(const Parameters& point) {
  double volume = 1;
  for (const int extent : point.lattice) volume *= extent;
  return volume;
}

Estimate exactly(double value) { return std::isfinite(value) ? Estimate{value + 0.0, 0, 0} : Estimate{}; }

/// With `sum` all zero, the observables are listed but empty.
void add_averages(const Jet& sum, const std::string& suffix, PointResult& result) {
  const double sites = sum.value * volume_of(result.parameters);
  result.observables["condensate" + suffix] = exactly(sum.by_source / sites);
  result.observables["susceptibility" + suffix] = exactly(sum.by_source_twice / sites);
  result.observables["loop_fraction" + suffix] = exactly(sum.loop_sites / sites);
  if (result.parameters.model == "strong-coupling") {
    result.observables["baryon_density" + suffix] =
        exactly(sum.by_mu / sites / result.parameters.group.colours);
  }
}

}  // namespace

std::size_t bytes_to_solve(const Parameters& point) {
  constexpr std::size_t kSmallTables = std::size_t{8} << 20;
  if (point.model == "gauge")
    throw InputError(R"("model": got "gauge", but exact takes "strong-coupling" or "qed"; use run)");
  const std::string lattice = fmt::format("[{}]", fmt::join(point.lattice, ","));
  if (volume_of(point) > kMostSites) {
    throw InputError(
        fmt::format(R"("lattice": got {}, but exact takes at most {} sites; use run)", lattice, kMostSites));
  }
  if (point.model == "qed") {
    if (point.flavours > 1)
      throw InputError(R"("flavours": got 2, but exact solves one flavour only; use run)");
    if (point.lattice.size() != 2) {
      throw InputError(
          fmt::format(R"("lattice": got {}, but exact solves QED in 2 dimensions only; use run)", lattice));
    }
    if (point.beta > kLargestBeta) {
      throw InputError(
          fmt::format(R"("beta": got {}, but exact takes at most {})", point.beta, kLargestBeta));
    }
    return kSmallTables;
  }
  const double entries = strong_coupling_table_size(point);
  if (entries > kLargestTable) {
    Parameters largest = point;
    while (strong_coupling_table_size(largest) > kLargestTable) --largest.group.colours;
    throw InputError(fmt::format(R"("group": on the lattice {} exact takes at most {}U({}), and got N = {})",
                                 lattice, point.group.special ? "S" : "", largest.group.colours,
                                 point.group.colours));
  }
  return kSmallTables + static_cast<std::size_t>(entries) * sizeof(Jet);
}

PointResult solve(const Parameters& point) {
  const bool is_qed = point.model == "qed";
  Sums sums = is_qed ? sum_flux_qed(point) : sum_strong_coupling(point);
  PointResult result;
  result.parameters = point;
  auto& observables = result.observables;

  if (sums.with_signs.value < kSmallestSign * sums.absolute.value) {
    sums.with_signs = {};
    result.warnings.emplace_back(
        "The partition function is zero to rounding, so sign-weighted results are not given.");
  }
  const double sign = sums.with_signs.value / sums.absolute.value;
  const double log_z = std::log(sums.with_signs.value) + sums.log_scale;
  add_averages(sums.with_signs, "", result);
  observables["log_partition_function"] = exactly(log_z);
  observables["partition_function"] = exactly(sums.with_signs.value * std::exp(sums.log_scale));
  if (is_qed) {
    observables["plaquette"] = exactly(sums.plaquettes / sums.with_signs.value / volume_of(point));
    observables["sign_flux"] = exactly(sign);
  } else {
    const Jet& z = sums.with_signs;
    observables["connected_susceptibility"] =
        exactly((z.by_source_twice / z.value - std::pow(z.by_source / z.value, 2)) / volume_of(point));
    for (const auto& [name, value] : probed_observables(point))
      observables[name] = z.value > 0 ? exactly(value) : Estimate{};
  }

  const bool sign_is_known = point.representation != "zero-link";
  add_averages(sign_is_known ? sums.absolute : Jet{}, "_abs", result);
  observables["sign"] = sign_is_known ? exactly(sign) : Estimate{};
  observables["delta_f"] = sign_is_known ? exactly(-std::log(sign) / volume_of(point)) : Estimate{};
  if (!sign_is_known) {
    result.warnings.emplace_back(
        "The sign of the zero-link representation cannot be enumerated. The physical observables are the "
        "same in both representations, and sign_flux is the sign of the other.");
  }
  return result;
}

}  // namespace mdp::internal::exact
