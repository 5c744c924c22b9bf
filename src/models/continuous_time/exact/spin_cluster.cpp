#include "models/continuous_time/exact/spin_cluster.hpp"

#include <algorithm>
#include <cmath>

#include "core/measured_sizes.hpp"
#include "core/point.hpp"
#include "models/continuous_time/exact/spectrum.hpp"

namespace mdp::internal::continuous_time {
namespace {

using MeansByName = std::map<std::string, double>;

SparseMatrix plus_transpose(const SparseMatrix& matrix, double sign = 1) {
  return matrix + sign * SparseMatrix(matrix.transpose());
}

/// The terms of the Hamiltonian, and the sources of mesons.
struct SpinOperators {
  /// With `is_absolute`, the meson E_03 hops between an even and an odd baryon number with the opposite sign.
  SpinOperators(const Parameters& point, const Torus& space, const ProductSpace& states,
                const std::vector<int>& baryons, bool is_absolute)
      : along_x(states.zero()),
        pion(states.zero()),
        charge(states.zero()),
        isospin(states.zero()),
        hopping(space.dimensions(), states.zero()) {
    for (int quark = 0; quark < 2 * point.flavours; quark += 2) {
      const int sign = quark == 0 ? 1 : -1;
      const SparseMatrix raising = states.total(quark, quark + 1);
      const SparseMatrix quarks = states.total(quark, quark);
      const SparseMatrix holes = states.total(quark + 1, quark + 1);
      along_x += plus_transpose(raising) / 2;
      pion += plus_transpose(raising, -1) * (sign / (2 * std::sqrt(point.flavours)));
      charge += (quarks - holes) / 2;
      if (point.flavours == 2) isospin += sign * (quarks + holes);
      for (int hole = 1; hole < 2 * point.flavours; hole += 2)
        add_hops(space, states, quark, hole, is_absolute && hole - quark == 3 ? &baryons : nullptr);
    }
    for (SparseMatrix& along : hopping) along /= 2 * point.group.colours;
  }

  [[nodiscard]] SparseMatrix hamiltonian(double mass) const {
    SparseMatrix sum = -2 * mass * along_x;
    for (const SparseMatrix& along : hopping) sum -= plus_transpose(along);
    return sum;
  }

  SparseMatrix along_x;               ///< Σ S^x
  SparseMatrix pion;                  ///< i Σ S^y, or i Σ (S^y_u − S^y_d)/√2
  SparseMatrix charge;                ///< Σ S^z
  SparseMatrix isospin;               ///< Q_u − Q_d, or 0 with one flavour
  std::vector<SparseMatrix> hopping;  ///< Σ J(x + axis) J†(x) / 2N

 private:
  /// Of the meson J = E_ij, which has the sign (−1)^B if baryon numbers are given.
  void add_hops(const Torus& space, const ProductSpace& states, int i, int j,
                const std::vector<int>* baryons) {
    std::vector<SparseMatrix> mesons(space.volume());
    space.for_each_site([&](Site site) {
      mesons[site.index()] = states.at(site, i, j);
      if (baryons != nullptr && (*baryons)[site.index()] % 2 != 0) mesons[site.index()] *= -1;
    });
    space.for_each_site([&](Site site) {
      const SparseMatrix removal = mesons[site.index()].transpose();
      for (int axis = 0; axis < space.dimensions(); ++axis)
        hopping[axis] += SparseMatrix(mesons[space.neighbour(site, forward(axis)).index()] * removal);
    });
  }
};

MeansByName bulk_means(const Parameters& point, const SpinOperators& spins, const Spectrum& spectrum) {
  const auto volume = static_cast<double>(volume_of(point));
  MeansByName means{
      {"energy", spectrum.mean([](double energy, int) { return energy; }) / volume},
      {"energy_squared",
       spectrum.mean([](double energy, int) { return energy * energy; }) / (volume * volume)},
      {"condensate", point.mass > 0 ? spectrum.mean(spins.along_x) / (point.flavours * volume) : 0}};
  if (point.flavours == 1) return means;
  // Opposite isospins have the same energies. Taken together, they leave no rounding at μ_iso = 0.
  const double exponent = mu_isospin(point) / point.temperature;
  means["isospin_density"] = spectrum.mean([=](double, int isospin) {
    return isospin * std::tanh(exponent * isospin);
  }) / (2 * volume);
  means["isospin_density_squared"] =
      spectrum.mean([=](double, int isospin) { return std::pow(isospin / (2 * volume), 2); });
  return means;
}

void add_correlators(const Parameters& point, const ProductSpace& states, const SpinOperators& spins,
                     const Spectrum& spectrum, MeansByName& means) {
  const auto volume = static_cast<double>(volume_of(point));
  for (const bool of_pion : {false, true}) {
    const Spectrum::BySlice slices = spectrum.correlator(of_pion ? spins.pion : spins.along_x);
    for (int t = 0; t <= TimeCorrelator::kSlices / 2; ++t)
      means[TimeCorrelator::name(of_pion, t)] = slices[t] / volume;
  }
  if (point.flavours == 1) return;
  const Spectrum::BySlice slices = spectrum.correlator((states.total(0, 3) - states.total(1, 2)) / 2, 2);
  for (int t = 0; t < TimeCorrelator::kSlices; ++t)
    means[numbered("charged_pion_correlator", t)] = slices[t] / volume;
}

void add_currents(const Parameters& point, const SpinOperators& spins, const Spectrum& spectrum,
                  MeansByName& means) {
  const auto axes = static_cast<double>(point.lattice.size());
  for (std::size_t axis = 0; axis < point.lattice.size(); ++axis) {
    // The second derivative of Z by θ, where hops along and against the axis weigh e^(±θ).
    const SparseMatrix& along = spins.hopping[axis];
    const double square =
        (2 * spectrum.mean(along) - spectrum.integral(plus_transpose(along, -1))) / point.temperature;
    means["helicity_modulus"] += square / spacetime_volume(point) / axes;
    means["spatial_charge_variance"] += square / std::pow(point.lattice[axis], 2) / axes;
  }
  means["temporal_charge_variance"] = spectrum.mean(SparseMatrix(spins.charge.cwiseAbs2()));
}

/// The first of a pattern's translations, in the order of a dictionary.
std::vector<int> least_translation(const Torus& space, std::vector<int> pattern) {
  std::vector<std::vector<int>> images{std::move(pattern)};
  for (int axis = 0; axis < space.dimensions(); ++axis) {
    const std::size_t shifts = images.size() * (space.extent(axis) - 1);
    for (std::size_t i = 0; i < shifts; ++i) {
      std::vector<int> shifted(space.volume());
      space.for_each_site([&](Site site) {
        shifted[space.neighbour(site, forward(axis)).index()] = images[i][site.index()];
      });
      images.push_back(std::move(shifted));
    }
  }
  return std::ranges::min(images);
}

}  // namespace

SpinClusters::SpinClusters(const Parameters& point) : point_(point), space_(point.lattice) {
  const int most = point.group.special ? point.flavours : 0;
  for (int baryons = -most; baryons <= most; ++baryons)
    representations_.try_emplace(baryons, point.group.colours, point.flavours, baryons);
}

const SpinCluster& SpinClusters::with_signs(const std::vector<int>& baryons) {
  const auto [entry, is_new] = with_signs_.try_emplace(representative(baryons));
  if (is_new) entry->second = solve(entry->first, false);
  return entry->second;
}

const SpinCluster& SpinClusters::absolute(const std::vector<int>& baryons) {
  // No meson reaches a full or an empty site, so a sign takes a B of 0 and one of ±1.
  const bool has_signs = point_.flavours == 2 && std::ranges::count(baryons, 0) > 0 &&
                         std::ranges::any_of(baryons, [](int number) { return number % 2 != 0; });
  if (!has_signs) return with_signs(baryons);
  const auto [entry, is_new] = absolute_.try_emplace(representative(baryons));
  if (is_new) entry->second = solve(entry->first, true);
  return entry->second;
}

std::vector<int> SpinClusters::representative(const std::vector<int>& baryons) const {
  std::vector<int> least(baryons.size(), point_.flavours);
  // Conjugation turns the isospin too, but swapping the flavours turns it back.
  for (const int sign : {1, -1}) {
    std::vector<int> image = baryons;
    // To the spins, a full site is the same as an empty one.
    for (int& number : image) number = std::abs(number) == point_.flavours ? point_.flavours : sign * number;
    least = std::min(least, least_translation(space_, std::move(image)));
  }
  return least;
}

SpinCluster SpinClusters::solve(const std::vector<int>& baryons, bool is_absolute) const {
  std::vector<const SiteRepresentation*> sites;
  sites.reserve(baryons.size());
  for (const int number : baryons) sites.push_back(&representations_.at(number));
  const ProductSpace states(space_, sites);
  const SpinOperators spins(point_, space_, states, baryons, is_absolute);
  const Spectrum spectrum(spins.hamiltonian(point_.mass), states.blocks(spins.isospin), point_.temperature,
                          mu_isospin(point_));
  SpinCluster cluster{spectrum.log_weight(), bulk_means(point_, spins, spectrum)};
  if (asks_for(point_, "helicity") && point_.mass == 0) add_currents(point_, spins, spectrum, cluster.means);
  if (is_absolute) return cluster;
  cluster.means["susceptibility"] = spectrum.integral(spins.along_x) / static_cast<double>(space_.volume());
  if (asks_for(point_, "correlator")) add_correlators(point_, states, spins, spectrum, cluster.means);
  return cluster;
}

}  // namespace mdp::internal::continuous_time
