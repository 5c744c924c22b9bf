#include "gauge/hmc/molecular_dynamics.hpp"

#include <algorithm>
#include <array>

namespace mdp::internal::hmc {
namespace {

// The fourth-order integrator of Omelyan, Mryglod and Folk whose error has the least norm for five forces.
// A step is a kick by kOuterKick, and then drifts and kicks in turn, of which the last is kOuterKick again.
constexpr double kOuterKick = 0.08398315262876693;
constexpr double kSecondKick = 0.6822365335719091;
constexpr double kInnerKick = 0.5 - kOuterKick - kSecondKick;
constexpr double kOuterDrift = 0.2539785108410595;
constexpr double kSecondDrift = -0.03230286765269967;
constexpr std::array<double, 5> kDrifts = {kOuterDrift, kSecondDrift, 1 - 2 * (kOuterDrift + kSecondDrift),
                                           kSecondDrift, kOuterDrift};
/// The last one also begins the next step.
constexpr std::array<double, 5> kKicks = {kSecondKick, kInnerKick, kInnerKick, kSecondKick, 2 * kOuterKick};

}  // namespace

MolecularDynamics::MolecularDynamics(const Torus& torus, const Action& action)
    : dirac_(torus, action),
      quarks_(dirac_, action),
      gauge_{torus, dirac_.odd(), action.group.special},
      kernels_(dynamics_kernels_for(action.group.colours)),
      colours_(action.group.colours),
      coupling_{action.beta.spatial / colours_, action.beta.temporal / colours_},
      momenta_(dirac_.odd().packed_links(colours_)) {}

void MolecularDynamics::draw_pseudofermions(const MatrixField& links, BlockStream& stream) {
  dirac_.set_links(links);
  quarks_.draw(stream);
}

double MolecularDynamics::action(const MatrixField& links) {
  const ByPlane sums = kernels_.plaquettes(gauge_, links);
  dirac_.set_links(links);
  return quarks_.solve() - coupling_.spatial * sums.spatial - coupling_.temporal * sums.temporal;
}

void MolecularDynamics::kick(const MatrixField& links, double time) {
  kernels_.kick_by_plaquettes(gauge_, links, {time * coupling_.spatial, time * coupling_.temporal}, momenta_);
  quarks_.kick(kernels_, gauge_, time, momenta_);
}

double MolecularDynamics::integrate(MatrixField& links, double step, int steps) {
  const double start = kinetic_energy() + action(links);
  kick(links, kOuterKick * step);
  for (std::size_t stage = 0; stage + 1 < steps * kDrifts.size(); ++stage) {
    drift(links, kDrifts[stage % kDrifts.size()] * step);
    dirac_.set_links(links);
    quarks_.solve_roughly();
    kick(links, kKicks[stage % kKicks.size()] * step);
  }
  drift(links, kOuterDrift * step);
  kernels_.unitarise(gauge_, links);
  const double end = action(links);
  kick(links, kOuterKick * step);
  return end + kinetic_energy() - start;
}

void MolecularDynamics::smooth(MatrixField& links) {
  constexpr double kFlowTime = 0.1;  // Euler's steps are stable below 1/8
  std::fill(momenta_.begin(), momenta_.end(), 0.0);
  kernels_.kick_by_plaquettes(gauge_, links, {2, 2}, momenta_);
  drift(links, kFlowTime);
}

double MolecularDynamics::plaquette(const MatrixField& links) const {
  const ByPlane sums = kernels_.plaquettes(gauge_, links);
  const int dimensions = gauge_.torus.dimensions();
  return 2 * (sums.spatial + sums.temporal) /
         (static_cast<double>(gauge_.torus.volume()) * dimensions * (dimensions - 1) * colours_);
}

}  // namespace mdp::internal::hmc
