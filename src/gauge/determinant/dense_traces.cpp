#include "gauge/determinant/dense_traces.hpp"

#include <array>

#include "core/point.hpp"
#include "gauge/determinant/propagators.hpp"

namespace mdp::internal {
namespace {

constexpr int kDenseVectors = 4;

/// The estimates of both derivatives of ln det by one parameter, summed over the random vectors.
struct DerivativeSums {
  void add(const std::array<double, 2>& own) {
    pairs += first * own[0];
    first += own[0];
    second += own[1];
  }
  /// Of det″/det. The square of the first derivative is taken between different vectors, or it would have
  /// their noise in it.
  [[nodiscard]] double second_moment() const { return 2 * pairs / (kDenseVectors - 1) + second; }

  double first = 0;
  double pairs = 0;
  double second = 0;
};

}  // namespace

/// The first two derivatives of ln det, of all flavours together, from one random vector.
struct DenseTraces::Slopes {
  std::array<double, 2> by_mass{};
  std::array<double, 2> by_isospin{};
  Complex by_mu;  // its real part where the flavours share a real μ, and else its imaginary part
};

DenseTraces::DenseTraces(hmc::HybridMonteCarlo& sampler, const Torus& torus, const hmc::Action& action,
                         bool squares_isospin, Stream& stream, Measurements& record)
    : sampler_(sampler), torus_(torus), action_(action), stream_(stream) {
  const auto declare = [&](const char* name) { return &record.declare(name, Weighting::kPlain); };
  if (action.mu != 0) baryons_ = declare("baryon_density");
  if (action.mu_imaginary != 0) baryons_ = declare(kImaginaryDensity);
  if (action.flavours > 1) isospin_ = declare("isospin_density");
  if (squares_isospin) isospin_squared_ = declare("isospin_density_squared");
  if (!action.is_dense()) return;
  for (const char* name : {"condensate", "condensate_abs", "susceptibility"})
    of_mass_.push_back(declare(name));
}

// The derivatives of ln det M are tr M⁻¹M′ and tr M⁻¹M″ − tr (M⁻¹M′)². Those of a flavour at −μ are the
// complex conjugates, with a minus for each derivative by its μ.
DenseTraces::Slopes DenseTraces::draw_slopes(hmc::DiracOperator& dirac) {
  const int colours = action_.group.colours;
  const hmc::WholeField noise = draw_phases(dirac, torus_, colours, stream_);
  hmc::WholeField image = noise;
  Slopes slopes;
  for (const hmc::Species& species : action_.species()) {
    const hmc::WholeOperator whole(dirac, 2 * action_.mass, species.mu);
    const double flavours = species.flavours;
    const hmc::WholeField solution = whole.solve(noise);
    if (!of_mass_.empty()) {
      slopes.by_mass[0] += flavours * whole.overlap(noise, solution);
      slopes.by_mass[1] -= flavours * whole.overlap(noise, whole.solve(solution));
    }
    whole.apply_derivative(1, solution, image);
    for (const auto& [even, odd] : products_by_slice(noise, image, torus_, colours)) {
      slopes.by_mu += flavours * (even + odd);
      slopes.by_isospin[0] += species.isospin * (even + odd).real();
    }
    if (isospin_squared_ == nullptr) continue;
    whole.apply_derivative(1, whole.solve(image), image);
    slopes.by_isospin[1] -= flavours * whole.overlap(noise, image);
    whole.apply_derivative(2, solution, image);
    slopes.by_isospin[1] += flavours * whole.overlap(noise, image);
  }
  return slopes;
}

void DenseTraces::take(int /*sign*/) {
  hmc::DiracOperator& dirac = sampler_.dirac();
  DerivativeSums by_mass;
  DerivativeSums by_isospin;
  Complex by_mu = 0;
  for (int vector = 0; vector < kDenseVectors; ++vector) {
    const Slopes slopes = draw_slopes(dirac);
    by_mass.add(slopes.by_mass);
    by_isospin.add(slopes.by_isospin);
    by_mu += slopes.by_mu;
  }
  const auto volume = static_cast<double>(torus_.volume());
  const double samples = kDenseVectors * volume;
  if (baryons_ != nullptr)
    baryons_->add((action_.mu != 0 ? by_mu.real() : by_mu.imag()) / (action_.group.colours * samples));
  if (isospin_ != nullptr) isospin_->add(by_isospin.first / (2 * samples));
  if (isospin_squared_ != nullptr) isospin_squared_->add(by_isospin.second_moment() / (4 * volume * samples));
  if (of_mass_.empty()) return;
  of_mass_[0]->add(by_mass.first / (action_.flavours * samples));
  of_mass_[1]->add(by_mass.first / (action_.flavours * samples));
  of_mass_[2]->add(by_mass.second_moment() / samples);
}

}  // namespace mdp::internal
