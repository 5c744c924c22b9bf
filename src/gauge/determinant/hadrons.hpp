#pragma once

#include "chain/measure.hpp"
#include "core/staggered_phases.hpp"
#include "gauge/determinant/propagators.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"

namespace mdp::internal {

/// What the key "measure" asks of mesons and baryons, from propagators whose source is at random. It has
/// random numbers of its own. With two flavours, ψ̄ψ is the sum over both, and the baryon has only u quarks.
class Hadrons final : public Measure {
 public:
  static bool is_asked(const Parameters& point);

  Hadrons(hmc::HybridMonteCarlo& sampler, const Torus& torus, const Parameters& point,
          const hmc::Action& action, const Stream& stream, Measurements& record);

  void take(int sign) override;
  void archive(const Archive& archive) override;

 private:
  [[nodiscard]] hmc::WholeOperator operator_at(hmc::DiracOperator& dirac, double mu) const {
    return {dirac, 2 * point_.mass, mu};
  }
  /// `forth` has a propagator for each species.
  void add_mesons(hmc::DiracOperator& dirac, const std::vector<Propagator>& forth, Site source);
  void add_baryons(const Propagator& forth, Site source);
  void add_static_baryons(const hmc::WholeOperator& whole, Site source);

  hmc::HybridMonteCarlo& sampler_;
  const Torus& torus_;
  Parameters point_;
  std::vector<hmc::Species> species_;
  StaggeredPhases phases_;
  Stream stream_;
  // By distance, and empty unless they are asked for:
  std::vector<std::array<Observable*, 2>> mesons_;
  std::vector<Observable*> baryons_;
  std::vector<Observable*> static_baryons_;  // one, and then pairs
};

}  // namespace mdp::internal
