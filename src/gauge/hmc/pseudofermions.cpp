#include "gauge/hmc/pseudofermions.hpp"

#include <cmath>

namespace mdp::internal::hmc {
namespace {

/// The M′ of the split, or 0. For SU(3) on 4⁴ it saves a tenth of the time at M = 0.2, and half from 0.06
/// down.
double preconditioning_mass(double twice_mass) {
  constexpr double kHeaviestSplit = 0.25;
  constexpr double kBulkOfSpectrum = 2.25;  // M′ is its geometric mean with M
  return twice_mass < kHeaviestSplit ? std::sqrt(kBulkOfSpectrum * twice_mass) : 0;
}

}  // namespace

Pseudofermions::Pseudofermions(DiracOperator& dirac, const Action& action)
    : dirac_(dirac), source_(dirac.field()) {
  const double light = 2 * action.mass;
  const double heavy = preconditioning_mass(light);
  for (int flavour = 0; flavour < action.flavours; ++flavour) {
    // φ† A(M′) A(M)⁻¹ φ = |φ|² + (M′² − M²) φ† A(M)⁻¹ φ
    if (heavy > 0) terms_.push_back({light, heavy, heavy * heavy - light * light, source_, source_});
    terms_.push_back({heavy > 0 ? heavy : light, 0, 1, source_, source_});
  }
}

/// With noise η on all sites, ξ = M′η + D†η on the even ones has the covariance A(M′). The even part of
/// (M′ + D)⁻¹(M + D) η has that of the ratio, and is η − (M′ − M) A(M′)⁻¹ ξ.
void Pseudofermions::draw(BlockStream& stream) {
  for (Term& term : terms_) {
    dirac_.draw_noise(stream, term.field);
    dirac_.draw_noise(stream, term.solution);
    dirac_.combine(term.heavier > 0 ? term.heavier : term.twice_mass, term.field, 0, source_);
    dirac_.add_adjoint(term.solution, source_);
    if (term.heavier > 0) {
      dirac_.solve(term.heavier, source_, term.solution);
      dirac_.combine(term.twice_mass - term.heavier, term.solution, 1, term.field);
    } else {
      term.field = source_;
    }
  }
}

double Pseudofermions::solve() {
  double action = 0;
  for (Term& term : terms_) action += term.weight * dirac_.solve(term.twice_mass, term.field, term.solution);
  return action;
}

void Pseudofermions::solve_roughly() {
  for (Term& term : terms_) dirac_.solve_roughly(term.twice_mass, term.field, term.solution);
}

void Pseudofermions::kick(const DynamicsKernels& kernels, const Gauge& gauge, double time,
                          PackedLinks& momenta) {
  for (const Term& term : terms_)
    kernels.kick_by_quarks(gauge, dirac_.hopping(), term.solution, term.weight * time, momenta);
}

}  // namespace mdp::internal::hmc
