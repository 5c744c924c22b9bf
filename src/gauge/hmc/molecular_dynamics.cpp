#include "gauge/hmc/molecular_dynamics.hpp"

#include <algorithm>
#include <array>

#include "core/staggered_phases.hpp"
#include "gauge/hmc/dense_pseudofermions.hpp"
#include "gauge/hmc/pseudofermions.hpp"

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

Rows<double> factors_of_hops(const Torus& torus, const OddSites& odd, const Action& action) {
  const StaggeredPhases phases(torus, action.antiperiodic);
  Rows<double> factors(odd.places() * odd.directions);
  for (std::size_t place = 0; place < odd.sites.size(); ++place) {
    for (Direction direction = 0; direction < odd.directions; ++direction) {
      factors[odd.link_offset(place, direction, 1)] =
          phases.step_sign(odd.sites[place], direction) *
          (axis_of(direction) == torus.time_axis() ? action.gamma : 1);
    }
  }
  return factors;
}

std::vector<std::unique_ptr<QuarkAction>> quark_actions(DiracOperator& dirac, const Action& action) {
  std::vector<std::unique_ptr<QuarkAction>> quarks;
  for (const Species& species : action.species()) {
    if (action.is_dense()) {
      quarks.push_back(std::make_unique<DensePseudofermions>(dirac, action, species));
    } else {
      quarks.push_back(std::make_unique<Pseudofermions>(dirac, action));
    }
  }
  return quarks;
}

}  // namespace

MolecularDynamics::MolecularDynamics(const Torus& torus, const Action& action)
    : dirac_(torus, action),
      quarks_(quark_actions(dirac_, action)),
      kernels_(dynamics_kernels_for(action.group.colours)),
      gauge_{torus,
             dirac_.odd(),
             action.group.special,
             factors_of_hops(torus, dirac_.odd(), action),
             Shuffles<double>(torus, dirac_.odd(), kernels_.lanes, diagonal_steps(torus)),
             std::polar(1.0, action.mu_imaginary)},
      colours_(action.group.colours),
      gamma_(action.gamma),
      coupling_{action.beta.spatial / colours_, action.beta.temporal / colours_},
      momenta_(dirac_.odd().link_numbers(colours_)) {}

void MolecularDynamics::set_links(const MatrixField& links) {
  dirac_.change_hops([&](PackedLinks& hops) { kernels_.pack(gauge_, links, hops); });
}

void MolecularDynamics::draw_pseudofermions(const MatrixField& links, BlockStream& stream) {
  set_links(links);
  for (const auto& quarks : quarks_) quarks->draw(stream);
}

double MolecularDynamics::action(const MatrixField& links) {
  const ByPlane sums = kernels_.plaquettes(gauge_, links);
  set_links(links);
  double of_quarks = 0;
  for (const auto& quarks : quarks_) of_quarks += quarks->solve();
  return of_quarks - coupling_.spatial * sums.spatial - coupling_.temporal * sums.temporal;
}

/// The staggered phases multiply to −1 around every plaquette.
void MolecularDynamics::kick_by_plaquettes(ByPlane coupling) {
  kernels_.kick_by_plaquettes(gauge_, dirac_.hopping().hops,
                              {coupling.spatial, coupling.temporal / (gamma_ * gamma_)}, momenta_);
}

void MolecularDynamics::kick(double time) {
  kick_by_plaquettes({time * coupling_.spatial, time * coupling_.temporal});
  for (const auto& quarks : quarks_) quarks->kick(kernels_, gauge_, time, momenta_);
}

void MolecularDynamics::drift(double time) {
  dirac_.change_hops([&](PackedLinks& hops) { kernels_.drift(gauge_, momenta_, time, hops); });
}

double MolecularDynamics::integrate(MatrixField& links, double step, int steps) {
  const double start = kinetic_energy() + action(links);
  kick(kOuterKick * step);
  for (std::size_t stage = 0; stage + 1 < steps * kDrifts.size(); ++stage) {
    drift(kDrifts[stage % kDrifts.size()] * step);
    for (const auto& quarks : quarks_) quarks->solve_roughly();
    kick(kKicks[stage % kKicks.size()] * step);
  }
  drift(kOuterDrift * step);
  get_links(links);
  const double end = action(links);
  kick(kOuterKick * step);
  return end + kinetic_energy() - start;
}

void MolecularDynamics::smooth() {
  constexpr double kFlowTime = 0.1;  // Euler's steps are stable below 1/8
  std::fill(momenta_.begin(), momenta_.end(), 0.0);
  kick_by_plaquettes({2, 2});
  drift(kFlowTime);
}

}  // namespace mdp::internal::hmc
