#pragma once

#include "chain/measure.hpp"
#include "core/point.hpp"
#include "gauge/determinant/propagators.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// The density from tr M⁻¹ ∂M/∂μ, with random phases on the whole lattice. At a real μ, where QuarkTraces do
/// not serve, it also gives the condensate and the susceptibility. The traces of a second flavour are the
/// complex conjugates.
class DenseTraces final : public Measure {
 public:
  DenseTraces(hmc::HybridMonteCarlo& sampler, const Torus& torus, const Parameters& point, Stream& stream,
              Measurements& record)
      : sampler_(sampler),
        torus_(torus),
        point_(point),
        stream_(stream),
        density_(record.declare(density_name(point), Weighting::kPlain)) {
    if (point.mu == 0) return;
    for (const char* name : {"condensate", "condensate_abs", "susceptibility"})
      of_mass_.push_back(&record.declare(name, Weighting::kPlain));
  }

  void take(int /*sign*/) override {
    const int colours = point_.group.colours;
    const hmc::WholeOperator whole(sampler_.dirac(), 2 * point_.mass, point_.mu);
    hmc::WholeField image = whole.field();
    Complex quarks = 0;
    double first = 0;
    double pairs = 0;
    double second = 0;
    for (int vector = 0; vector < kVectors; ++vector) {
      const hmc::WholeField noise = draw_phases(whole, torus_, colours, stream_);
      const hmc::WholeField solution = whole.solve(noise);
      whole.apply_derivative(solution, image);
      for (const auto& [even, odd] : products_by_slice(noise, image, torus_, colours)) quarks += even + odd;
      if (of_mass_.empty()) continue;
      const double inverse = whole.overlap(noise, solution);
      pairs += first * inverse;
      first += inverse;
      second -= whole.overlap(noise, whole.solve(solution));
    }
    const double samples = kVectors * static_cast<double>(torus_.volume());
    density_.add((point_.mu != 0 ? quarks.real() : quarks.imag()) / (colours * samples));
    if (of_mass_.empty()) return;
    of_mass_[0]->add(first / samples);
    of_mass_[1]->add(first / samples);
    of_mass_[2]->add(point_.flavours * (point_.flavours * 2 * pairs / (kVectors - 1) + second) / samples);
  }

 private:
  static constexpr int kVectors = 4;

  static const char* density_name(const Parameters& point) {
    if (point.mu == 0) return kImaginaryDensity;
    return point.flavours > 1 ? "isospin_density" : "baryon_density";
  }

  hmc::HybridMonteCarlo& sampler_;
  const Torus& torus_;
  Parameters point_;
  Stream& stream_;
  Observable& density_;
  std::vector<Observable*> of_mass_;
};

}  // namespace mdp::internal
