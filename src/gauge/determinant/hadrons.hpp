#pragma once

#include "chain/measure.hpp"
#include "core/staggered_phases.hpp"
#include "gauge/determinant/propagators.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// What the key "measure" asks of mesons and baryons, from propagators whose source is at random. It has
/// random numbers of its own.
class Hadrons final : public Measure {
 public:
  static bool is_asked(const Parameters& point);

  /// `mu` is the real μ that the action has.
  Hadrons(hmc::HybridMonteCarlo& sampler, const Torus& torus, const Parameters& point, double mu,
          const Stream& stream, Measurements& record);

  void take(int sign) override;
  void archive(const Archive& archive) override;

 private:
  void add_mesons(const hmc::WholeOperator& whole, const Propagator& forth, Site source);
  void add_baryons(const Propagator& forth, Site source);
  void add_static_baryons(const hmc::WholeOperator& whole, Site source);

  hmc::HybridMonteCarlo& sampler_;
  const Torus& torus_;
  Parameters point_;
  double mu_;
  StaggeredPhases phases_;
  Stream stream_;
  // By distance, and empty unless they are asked for:
  std::vector<std::array<Observable*, 2>> mesons_;
  std::vector<Observable*> baryons_;
  std::vector<Observable*> static_baryons_;  // one, and then pairs
};

}  // namespace mdp::internal
