#include "models/continuous_time/flavours/mean_field.hpp"

#include <array>
#include <cmath>

#include "core/eigensystem.hpp"
#include "core/point.hpp"
#include "models/continuous_time/flavours/site_states.hpp"
#include "quarks/dimer_weights.hpp"

namespace mdp::internal::continuous_time {
namespace {

/// The means of the mesons uū, dd̄, dū and ud̄.
using MesonMeans = std::array<double, 4>;

/// A site among neighbours that have those means. H is then a sum over its fermions, each in one of four
/// orbits.
struct SiteInField {
  SiteInField(const Parameters& point, const MesonMeans& around) {
    const SiteStates& states = SiteStates::of(point.group.colours);
    const double coupling = static_cast<double>(point.lattice.size()) / point.group.colours;
    Eigen::MatrixXd gain = mu_isospin(point) * Eigen::Vector4d(1, 1, -1, -1).asDiagonal().toDenseMatrix();
    for (int step = 0; step < 2 * steps::kInFamily; ++step)
      gain(steps::to(step), steps::from(step)) =
          coupling * around[step / 2] + (steps::family(step) == steps::Family::kNeutral ? point.mass : 0);
    const Eigensystem orbits(gain);

    const int first = states.first_with(point.group.special ? -2 : 0);
    const int end = states.first_with(point.group.special ? 3 : 1);
    const auto occupations = [&](int state) -> Eigen::Vector4d {
      return Eigen::Vector4i(states[state].occupations.data()).cast<double>();
    };
    std::vector<double> logs;
    for (int state = first; state < end; ++state)
      logs.push_back(
          (occupations(state).dot(orbits.values) + point.group.colours * states[state].baryon * point.mu) /
          point.temperature);
    log_weight = log_sum(logs);
    Eigen::Vector4d filling = Eigen::Vector4d::Zero();
    for (int state = first; state < end; ++state) {
      const double share = std::exp(logs[state - first] - log_weight);
      filling += share * occupations(state);
      shares[states[state].baryon + 2] += share;
    }
    const Eigen::MatrixXd density = orbits.vectors * filling.asDiagonal() * orbits.vectors.transpose();
    pressure = point.temperature * log_weight;
    for (int meson = 0; meson < std::ssize(means); ++meson) {
      means[meson] = density(steps::to(2 * meson), steps::from(2 * meson));
      pressure -= coupling * around[meson] * around[meson];
    }
  }

  double log_weight;
  double pressure;
  MesonMeans means{};
  std::array<double, 5> shares{};  // of the baryon numbers from −2 on
};

}  // namespace

double log_lone_weight(const Parameters& point) { return SiteInField(point, {}).log_weight; }

MeanField::MeanField(const Parameters& point) {
  constexpr int kRounds = 24;
  const double most = point.group.colours / 2.0;
  double pressure = kLogZero;
  for (MesonMeans means :
       {MesonMeans{}, {most, most, 0, 0}, {most, 0, 0, 0}, {0, most, 0, 0}, {0, 0, most, -most}}) {
    for (int round = 0; round < kRounds; ++round) means = SiteInField(point, means).means;
    const SiteInField site(point, means);
    if (site.pressure <= pressure) continue;
    pressure = site.pressure;
    density = 2 * (site.shares[4] - site.shares[0]) + site.shares[3] - site.shares[1];
    minority = 1 - std::ranges::max(site.shares);
  }
}

}  // namespace mdp::internal::continuous_time
