#include "models/strong_coupling/solver.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "core/point.hpp"
#include "mdp/config.hpp"
#include "models/strong_coupling/site_sum.hpp"

namespace mdp::internal::strong_coupling {
namespace {

constexpr double kLargestTable = 2e7;  // entries, which take 800 MB

std::size_t bytes_to_solve(const Parameters& point) {
  exact::require_few_sites(point);
  const double entries = table_size(point);
  if (entries > kLargestTable) {
    Parameters largest = point;
    while (table_size(largest) > kLargestTable) --largest.group.colours;
    throw InputError(fmt::format(R"("group": on the lattice {} exact takes at most {}U({}), and got N = {})",
                                 exact::lattice_text(point), point.group.special ? "S" : "",
                                 largest.group.colours, point.group.colours));
  }
  return exact::kSmallTables + static_cast<std::size_t>(entries) * sizeof(exact::Jet);
}

PointResult solve(const Parameters& point) {
  exact::Sums sums = sum_over_sites(point);
  PointResult result = exact::result_of(point, sums);
  const auto volume = static_cast<double>(volume_of(point));
  const auto density = [&](const exact::Jet& sum) {
    return exact::exactly(sum.by_mu / (sum.value * volume) / point.group.colours);
  };
  const exact::Jet& z = sums.with_signs;
  result.observables["baryon_density"] = density(z);
  result.observables["baryon_density_abs"] = density(sums.absolute);
  result.observables["connected_susceptibility"] =
      exact::exactly((z.by_source_twice / z.value - std::pow(z.by_source / z.value, 2)) / volume);
  for (const auto& [name, value] : probed_observables(point))
    result.observables[name] = z.value > 0 ? exact::exactly(value) : Estimate{};
  if (baryon_angle(point) != 0 && z.value > 0) {
    const Estimate imaginary = result.observables[kImaginaryDensity] =
        std::exchange(result.observables["baryon_density"], exact::exactly(0));
    *result.observables.at("baryon_susceptibility").mean += volume * *imaginary.mean * *imaginary.mean;
  }
  return result;
}

}  // namespace

ExactSolver solver() { return {bytes_to_solve, solve}; }

}  // namespace mdp::internal::strong_coupling
