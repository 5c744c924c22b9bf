#include "models/continuous_time/spin_cluster.hpp"

#include <cmath>

#include "core/eigensystem.hpp"
#include "core/point.hpp"
#include "models/continuous_time/time_correlator.hpp"

namespace mdp::internal::continuous_time {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::ArrayXd;

/// Operators in the basis of the levels.
class Spins {
 public:
  Spins(const Parameters& point, unsigned sites)
      : lattice_(point.lattice), colours_(point.group.colours), strides_(volume_of(point)) {
    for (std::size_t x = 0; x < strides_.size(); ++x) {
      if ((sites >> x & 1) != 0) strides_[x] = std::exchange(states_, states_ * (colours_ + 1));
    }
  }

  /// Σ S⁺
  [[nodiscard]] Matrix raising() const {
    Matrix sum = Matrix::Zero(states_, states_);
    for (int state = 0; state < states_; ++state) {
      for (const int stride : strides_) {
        if (stride > 0 && level(state, stride) < colours_)
          sum(state + stride, state) += amplitude(level(state, stride));
      }
    }
    return sum;
  }

  /// Σ S⁺(x + axis) S⁻(x) / 2N
  [[nodiscard]] Matrix hopping(std::size_t axis) const {
    std::size_t step = 1;
    for (std::size_t before = 0; before < axis; ++before) step *= lattice_[before];
    const std::size_t extent = lattice_[axis];
    Matrix sum = Matrix::Zero(states_, states_);
    for (std::size_t x = 0; x < strides_.size(); ++x) {
      const int from = strides_[x];
      const int to = strides_[x / step % extent + 1 < extent ? x + step : x + step - extent * step];
      for (int state = 0; state < states_ && from > 0 && to > 0; ++state) {
        if (level(state, from) > 0 && level(state, to) < colours_)
          sum(state - from + to, state) +=
              amplitude(level(state, from) - 1) * amplitude(level(state, to)) / (2 * colours_);
      }
    }
    return sum;
  }

  /// Σ S^z
  [[nodiscard]] Vector charge() const {
    Vector sum = Vector::Zero(states_);
    for (int state = 0; state < states_; ++state) {
      for (const int stride : strides_) sum[state] += stride > 0 ? level(state, stride) - colours_ / 2.0 : 0;
    }
    return sum;
  }

 private:
  [[nodiscard]] int level(int state, int stride) const { return state / stride % (colours_ + 1); }
  [[nodiscard]] double amplitude(int lower) const { return std::sqrt((lower + 1.0) * (colours_ - lower)); }

  std::vector<int> lattice_;
  int colours_;
  std::vector<int> strides_;  // of a site's level in a state's number; 0 without a spin
  int states_ = 1;
};

/// Averages in the eigenbasis. The energies count from the lowest.
class Spectrum {
 public:
  Spectrum(const Matrix& hamiltonian, double duration) : duration_(duration) {
    Eigensystem solved(hamiltonian);
    vectors_ = std::move(solved.vectors);
    lowest = solved.values[0];
    energies = solved.values.array() - lowest;
    z_ = (-duration * energies).exp().sum();
  }

  [[nodiscard]] double log_weight() const { return std::log(z_) - duration_ * lowest; }
  [[nodiscard]] Matrix rotated(const Matrix& in_levels) const {
    return vectors_.transpose() * in_levels * vectors_;
  }
  [[nodiscard]] double mean(const Vector& by_state) const {
    return (by_state * (-duration_ * energies).exp()).sum() / z_;
  }
  [[nodiscard]] double mean_in_levels(const Vector& diagonal) const {
    return mean((vectors_.cwiseAbs2().transpose() * diagonal.matrix()).array());
  }

  /// ∫dτ ⟨A†(τ) A(0)⟩ over all time.
  [[nodiscard]] double integral(const Matrix& rotated) const {
    return sum(rotated, [&](double a, double b) { return duration_ * between(a, b, duration_); });
  }
  /// ⟨A†(τ) A(0)⟩, with both times averaged over slices of that width, a distance of 1 or more apart.
  [[nodiscard]] double correlator(const Matrix& rotated, double width, int distance) const {
    return sum(rotated, [&](double a, double b) {
      return std::exp(-(duration_ - (distance + 1) * width) * a - (distance - 1) * width * b) *
             std::pow(between(a, b, width), 2);
    });
  }

  double lowest;
  Vector energies;

 private:
  /// The mean weight of a time in which the energy changes from a to b at any moment.
  static double between(double a, double b, double time) {
    const double gap = time * std::abs(a - b);
    return std::exp(-time * std::min(a, b)) * (gap > 0 ? -std::expm1(-gap) / gap : 1);
  }
  template <class Kernel>
  [[nodiscard]] double sum(const Matrix& rotated, const Kernel& kernel) const {
    double total = 0;
    for (Eigen::Index b = 0; b < energies.size(); ++b) {
      for (Eigen::Index a = 0; a < energies.size(); ++a)
        total += rotated(a, b) * rotated(a, b) * kernel(energies[a], energies[b]);
    }
    return total / z_;
  }

  double duration_;
  Matrix vectors_;
  double z_;
};

void add_correlator(const Parameters& point, const Spectrum& spectrum, const Matrix& source, bool of_pion,
                    std::map<std::string, double>& means) {
  constexpr int kSlices = TimeCorrelator::kSlices;
  const double width = 1 / (point.temperature * kSlices);
  const auto sites = static_cast<double>(volume_of(point));
  // The slices add up to the integral.
  double& contact = means[TimeCorrelator::name(of_pion, 0)] = spectrum.integral(source) / (width * sites);
  for (int t = 1; t <= kSlices / 2; ++t) {
    const double value = means[TimeCorrelator::name(of_pion, t)] =
        spectrum.correlator(source, width, t) / sites;
    contact -= t < kSlices / 2 ? 2 * value : value;
  }
}

void add_currents(const Parameters& point, const Spins& spins, const Spectrum& spectrum,
                  std::map<std::string, double>& means) {
  const auto axes = static_cast<double>(point.lattice.size());
  for (std::size_t axis = 0; axis < point.lattice.size(); ++axis) {
    // The second derivative of Z by θ, where hops along and against the axis weigh e^(±θ).
    const Matrix along = spectrum.rotated(spins.hopping(axis));
    const double square =
        (2 * spectrum.mean(along.diagonal()) - spectrum.integral(along - along.transpose())) /
        point.temperature;
    means["helicity_modulus"] += square / spacetime_volume(point) / axes;
    means["spatial_charge_variance"] += square / std::pow(point.lattice[axis], 2) / axes;
  }
  means["temporal_charge_variance"] = spectrum.mean_in_levels(spins.charge().square());
}

}  // namespace

SpinCluster::SpinCluster(const Parameters& point, unsigned sites) {
  const Spins spins(point, sites);
  Matrix half = point.mass * spins.raising();
  for (std::size_t axis = 0; axis < point.lattice.size(); ++axis) half += spins.hopping(axis);
  const Spectrum spectrum(-(half + half.transpose()), 1 / point.temperature);
  log_weight = spectrum.log_weight();

  const auto volume = static_cast<double>(volume_of(point));
  const Vector energies = (spectrum.energies + spectrum.lowest) / volume;
  const Matrix raising = spectrum.rotated(spins.raising());
  const Matrix along_x = (raising + raising.transpose()) / 2;
  means = {{"energy", spectrum.mean(energies)},
           {"energy_squared", spectrum.mean(energies.square())},
           {"condensate", point.mass > 0 ? spectrum.mean(along_x.diagonal()) / volume : 0},
           {"susceptibility", spectrum.integral(along_x) / volume}};
  if (asks_for(point, "helicity") && point.mass == 0) add_currents(point, spins, spectrum, means);
  if (!asks_for(point, "correlator")) return;
  add_correlator(point, spectrum, along_x, false, means);
  add_correlator(point, spectrum, (raising - raising.transpose()) / 2, true, means);
}

}  // namespace mdp::internal::continuous_time
