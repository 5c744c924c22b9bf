#pragma once

#include <array>
#include <cmath>

#include "chain/measure.hpp"
#include "core/stream.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// The condensate and the susceptibility on given links, from random phases η with ⟨η† B η⟩ = tr B.
///
/// With M = 2m, the determinant is det A on the even sites. So the first two derivatives of its logarithm by
/// M are 2M tr A⁻¹ and 2 tr A⁻¹ − 4M² tr A⁻². The square of the first is taken between different η.
class QuarkTraces final : public Measure {
 public:
  QuarkTraces(hmc::HybridMonteCarlo& sampler, std::size_t volume, const hmc::Action& action, Stream& stream,
              Measurements& record)
      : sampler_(sampler),
        stream_(stream),
        volume_(static_cast<double>(volume)),
        twice_mass_(2 * action.mass),
        flavours_(action.flavours),
        condensate_(record.declare("condensate", Weighting::kPlain)),
        plain_condensate_(record.declare("condensate_abs", Weighting::kPlain)),
        susceptibility_(record.declare("susceptibility", Weighting::kPlain)) {}

  void take(int /*sign*/) override {
    hmc::DiracOperator& dirac = sampler_.dirac();
    hmc::QuarkField noise = dirac.field();
    hmc::QuarkField solution = noise;
    const std::size_t numbers = noise.size() / dirac.odd().places();
    double first = 0;
    double pairs = 0;
    double second = 0;
    for (int vector = 0; vector < kVectors; ++vector) {
      for (std::size_t place = 0; place < dirac.odd().sites.size(); ++place) {
        for (std::size_t i = 0; i < numbers; ++i)
          noise[hmc::offset_of(place, numbers) + i * hmc::kRow] = stream_.below(2) - 0.5;
      }
      // Each entry has the squared modulus 1/2.
      const double inverse = 2 * dirac.solve(twice_mass_, noise, solution);
      const double squared = 2 * dirac.overlap(solution, solution);
      pairs += first * 2 * twice_mass_ * inverse;
      first += 2 * twice_mass_ * inverse;
      second += 2 * inverse - 4 * twice_mass_ * twice_mass_ * squared;
    }
    condensate_.add(first / (kVectors * volume_));
    plain_condensate_.add(first / (kVectors * volume_));
    susceptibility_.add(flavours_ * (flavours_ * 2 * pairs / (kVectors - 1) + second) / (kVectors * volume_));
  }

 private:
  static constexpr int kVectors = 2;  // each costs about a tenth of a trajectory

  hmc::HybridMonteCarlo& sampler_;
  Stream& stream_;
  double volume_;
  double twice_mass_;
  double flavours_;
  Observable& condensate_;
  Observable& plain_condensate_;
  Observable& susceptibility_;
};

}  // namespace mdp::internal
