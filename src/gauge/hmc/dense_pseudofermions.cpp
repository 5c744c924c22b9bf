#include "gauge/hmc/dense_pseudofermions.hpp"

namespace mdp::internal::hmc {
namespace {

constexpr double kExactResidual = 1e-9;
constexpr double kForceResidual = 1e-4;

}  // namespace

DensePseudofermions::DensePseudofermions(DiracOperator& dirac, const Action& action, const Species& species)
    : dirac_(dirac),
      whole_(dirac, 2 * action.mass, species.mu),
      is_rooted_(species.flavours == 1),
      field_(whole_.field()) {
  if (!is_rooted_) return;
  const double highest =
      std::pow(2 * action.mass + dirac.odd().directions - 2 + 2 * action.gamma * std::cosh(species.mu), 2);
  // In dense matter the mass bounds no eigenvalue, but the determinant repels them from 0.
  const double lowest = std::min(4 * action.mass * action.mass, 1e-3 * highest);
  // The first two are right to 10⁻⁷ from a thousandth of that on, and the force to 10⁻³.
  of_action_ = {0.5, 1e-6 * lowest, 1e3 * highest, 1};
  of_draw_ = {0.75, 1e-6 * lowest, 1e3 * highest, 1};
  of_force_ = {0.5, 0.1 * lowest, highest, 2};
}

WholeField DensePseudofermions::apply(const PartialFractions& fractions, const WholeField& source) const {
  std::vector<WholeField> solutions;
  whole_.solve_shifted(source, fractions.shifts, kExactResidual, solutions);
  WholeField sum = whole_.field();
  for (std::size_t k = 0; k < solutions.size(); ++k)
    whole_.combine(fractions.weights[k], solutions[k], 1, sum);
  return sum;
}

// φ = M† η has the covariance M†M, and (M†M)^(1/4) η has its root.
void DensePseudofermions::draw(BlockStream& stream) {
  WholeField noise = whole_.field();
  for (QuarkField& half : noise) dirac_.draw_noise(stream, half);
  if (is_rooted_) whole_.apply(apply(of_draw_, noise), noise);
  whole_.apply_adjoint(noise, field_);
}

double DensePseudofermions::solve() {
  solve_roughly();
  return whole_.overlap(field_, apply(of_action_, field_));
}

void DensePseudofermions::solve_roughly() {
  whole_.solve_shifted(field_, of_force_.shifts, kForceResidual, solutions_);
}

// With x a solution and y = M x, its term changes by −2 Re y† δM x.
void DensePseudofermions::kick(const DynamicsKernels& kernels, const Gauge& gauge, double time,
                               PackedLinks& momenta) {
  WholeField image = whole_.field();
  for (std::size_t k = 0; k < solutions_.size(); ++k) {
    const WholeField& solution = solutions_[k];
    const double weighted = time * of_force_.weights[k];
    whole_.apply(solution, image);
    kernels.kick_by_pair(gauge, dirac_.hopping(), whole_.factors(1), image[1], solution[0], weighted,
                         momenta);
    kernels.kick_by_pair(gauge, dirac_.hopping(), whole_.factors(-1), solution[1], image[0], -weighted,
                         momenta);
  }
}

}  // namespace mdp::internal::hmc
