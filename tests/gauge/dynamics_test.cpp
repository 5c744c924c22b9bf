// Molecular dynamics and the Dirac operator, on random links of every group and with every instruction set.
#include <gmock/gmock.h>

#include <numbers>

#include "gauge/hmc/molecular_dynamics.hpp"
#include "gauge/hmc/topology.hpp"
#include "support/kernels.hpp"
#include "support/matrices.hpp"
#include "support/property.hpp"

namespace mdp::internal::hmc {
namespace {

/// Random links, momenta and pseudofermions.
struct PhaseSpace {
  PhaseSpace(const std::vector<int>& lattice, const Action& own, std::uint64_t seed)
      : action(own),
        torus(lattice),
        stream(seed),
        block(stream),
        links(torus.volume(), torus.dimensions(), action.group.colours),
        dynamics(torus, action) {
    for (std::size_t x = 0; x < torus.volume(); ++x) {
      for (int axis = 0; axis < torus.dimensions(); ++axis)
        matrix_at(links, {x, axis}) = test::random_element(action.group, stream);
    }
    dynamics.draw_momenta(block);
    dynamics.draw_pseudofermions(links, block);
  }

  /// (D q)(site), from the definition.
  [[nodiscard]] ColourMatrix hop_to(Site site, const std::function<ColourMatrix(Site)>& quark) const {
    ColourMatrix sum = ColourMatrix::Zero(action.group.colours, 1);
    int earlier = 0;
    for (int axis = 0; axis < torus.dimensions(); earlier += torus.coordinate(site, axis++)) {
      const bool is_antiperiodic =
          std::count(action.antiperiodic.begin(), action.antiperiodic.end(), axis) > 0;
      const double phase = (earlier % 2 == 0 ? 1 : -1) * (axis == torus.time_axis() ? action.gamma : 1);
      const int place = torus.coordinate(site, axis);
      const Site ahead = torus.neighbour(site, forward(axis));
      const Site behind = torus.neighbour(site, backward(axis));
      sum += (is_antiperiodic && place == torus.extent(axis) - 1 ? -phase : phase) *
             test::times(matrix_at(links, {site.index(), axis}), quark(ahead));
      sum -= (is_antiperiodic && place == 0 ? -phase : phase) *
             test::times(matrix_at(links, {behind.index(), axis}).adjoint(), quark(behind));
    }
    return sum;
  }

  MatrixField drifted(double time) {
    MatrixField moved = links;
    dynamics.set_links(links);
    dynamics.drift(time);
    dynamics.get_links(moved);
    return moved;
  }

  Action action;
  Torus torus;
  Stream stream;
  BlockStream block;
  MatrixField links;
  MolecularDynamics dynamics;
};

/// Calls check(space) for each group and instruction set. The lightest mass is preconditioned.
void for_any_phase_space(const std::function<void(PhaseSpace&)>& check) {
  const std::vector<std::vector<int>> lattices = {{2, 2}, {6, 2},    {2, 4, 2}, {2, 2, 2, 2},
                                                  {4, 4}, {6, 6, 2}, {10, 4}};
  std::size_t count = 0;
  test::on_every_target([&] {
    for (const Group group : test::kGaugeGroups) {
      const Action action{group, {1.5, count % 2 == 0 ? 1.5 : 2.5}, count % 3 == 0 ? 0.02 : 0.3,
                          1.3,   group.colours == 1 ? 2 : 1,        {static_cast<int>(count % 2)}};
      PhaseSpace space(lattices[count % lattices.size()], action, count);
      SCOPED_TRACE(count++);
      check(space);
    }
  });
}

double distance(MatrixField& first, MatrixField& second) {
  double largest = 0;
  for (std::size_t i = 0; i < first.numbers().size(); ++i)
    largest = std::max(largest, std::abs(first.numbers()[i] - second.numbers()[i]));
  return largest;
}

TEST(DiracOperator, SolvesTheOperatorOfTheDefinition) {
  for_any_phase_space([](PhaseSpace& space) {
    DiracOperator& dirac = space.dynamics.dirac();
    QuarkField source = dirac.field();
    QuarkField solution = source;
    dirac.draw_noise(space.block, source);
    // The lighter mass is beyond single precision.
    const double twice_mass = space.action.mass < 0.1 ? 0.005 : 0.4;
    dirac.solve(twice_mass, source, solution);
    const int colours = space.action.group.colours;
    const auto at = [&](const QuarkField& field, Site site) {
      ColourMatrix quark(colours, 1);
      for (int i = 0; i < colours; ++i) {
        const std::size_t first = offset_of(site.index() / 2, 2 * std::size_t{1} * colours) + 2 * kRow * i;
        quark(i, 0) = {field[first], field[first + kRow]};
      }
      return quark;
    };
    space.torus.for_each_site([&](Site site) {
      if (space.torus.sublattice(site) == 1) return;
      const ColourMatrix twice = space.hop_to(
          site, [&](Site odd) { return space.hop_to(odd, [&](Site even) { return at(solution, even); }); });
      EXPECT_LT((twice_mass * twice_mass * at(solution, site) - twice - at(source, site)).norm(), 1e-6);
    });
  });
}

TEST(DiracOperator, SaysWhenItCannotConverge) {
  PhaseSpace space({4, 4}, {{1, false}, {1, 1}, 0.1, 1, 1, {}}, 1);
  QuarkField source = space.dynamics.dirac().field();
  QuarkField solution = source;
  source[0] = 1;
  EXPECT_THAT([&] { space.dynamics.dirac().solve(1e-12, source, solution); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("did not converge")));
}

// A kick changes the kinetic energy at the rate at which a drift changes the action, with the other sign.
TEST(MolecularDynamics, HasTheForceOfANumericalDerivative) {
  for_any_phase_space([](PhaseSpace& space) {
    constexpr double kTime = 2e-4;
    const auto action_after = [&](double time) {
      const MatrixField moved = space.drifted(time);
      return space.dynamics.action(moved);
    };
    const double slope = (8 * (action_after(kTime) - action_after(-kTime)) - action_after(2 * kTime) +
                          action_after(-2 * kTime)) /
                         (12 * kTime);
    space.dynamics.action(space.links);
    space.dynamics.kick(kTime);
    const double faster = space.dynamics.kinetic_energy();
    space.dynamics.kick(-2 * kTime);
    EXPECT_GT(std::abs(slope), 0.01);
    EXPECT_NEAR((faster - space.dynamics.kinetic_energy()) / (2 * kTime), -slope,
                1e-4 * (1 + std::abs(slope)));
  });
}

// Going back in time is the same as reversing the momenta. The energy is within the tolerance of the forces.
TEST(MolecularDynamics, IsReversibleAndStaysOnTheGroup) {
  for_any_phase_space([](PhaseSpace& space) {
    // A long drift is the sum of short ones, which need no squaring.
    MatrixField far = space.drifted(3);
    require_on_the_group(space.torus, space.action.group, far);
    MatrixField moved = space.links;
    for (int i = 0; i < 100; ++i) space.dynamics.drift(-0.03);
    space.dynamics.get_links(moved);
    EXPECT_LT(distance(moved, space.links), 1e-10);

    moved = space.links;
    const double change = space.dynamics.integrate(moved, 0.02, 20);
    EXPECT_GT(distance(moved, space.links), 0.1);
    EXPECT_NEAR(space.dynamics.integrate(moved, -0.02, 20), -change, 1e-4);
    EXPECT_LT(distance(moved, space.links), 1e-5);
  });
}

// The tolerance of the quarks' force hides errors below 10⁻⁵, so only heavy ones allow fine steps.
TEST(MolecularDynamics, ErrsAsTheFourthPowerOfTheStep) {
  for (const Group group : {Group{1, false}, Group{3, true}}) {
    const auto spread = [&](double mass, int steps) {
      double squares = 0;
      for (int seed = 0; seed < 10; ++seed) {
        PhaseSpace space({2, 2}, {group, {6, 6}, mass, 1, 1, {1}}, seed);
        squares += std::pow(space.dynamics.integrate(space.links, 1.0 / steps, steps), 2);
      }
      return std::sqrt(squares);
    };
    EXPECT_NEAR(std::log2(spread(6e3, 16) / spread(6e3, 32)), 4, 0.3);
    EXPECT_GT(std::log2(spread(0.3, 4) / spread(0.3, 8)), 4 - 0.3);
  }
}

// Each complex component of a Gaussian field has the action 1, and each of a momentum's the energy 1/2.
TEST(MolecularDynamics, DrawsMomentaAndPseudofermionsWithTheirWeights) {
  test::on_every_target([] {
    PhaseSpace space({6, 2}, {{3, true}, {0, 0}, 0.3, 1, 1, {1}}, 1);
    const Estimate kinetic = test::average(2000, [&] {
      space.dynamics.draw_momenta(space.block);
      return space.dynamics.kinetic_energy();
    });
    EXPECT_NEAR(*kinetic.mean, 24 * 8 / 2.0, 4 * *kinetic.error);
    const Estimate action = test::average(1000, [&] {
      space.dynamics.draw_pseudofermions(space.links, space.block);
      return space.dynamics.action(space.links);
    });
    EXPECT_NEAR(*action.mean, 6 * 3, 4 * *action.error);
  });
}

// Abelian fields F₀₁ and F₂₃ of one unit each, in two colours with opposite signs, have the instanton
// number 2.
TEST(Topology, CountsFluxesAndInstantons) {
  const Torus torus({6, 6, 6, 6});
  MatrixField abelian(torus.volume(), 4, 1, 1);
  MatrixField special(torus.volume(), 4, 2, 1);
  torus.for_each_site([&](Site site) {
    const auto set = [&](int axis, double turns) {
      const Complex phase = std::polar(1.0, 2 * std::numbers::pi * turns);
      *abelian.matrix(site.index(), axis) = special.matrix(site.index(), axis)[0] = phase;
      special.matrix(site.index(), axis)[3] = std::conj(phase);
    };
    for (const int mu : {0, 2}) {
      set(mu + 1, torus.coordinate(site, mu) / 36.0);
      if (torus.wraps(site, forward(mu))) set(mu, -torus.coordinate(site, mu + 1) / 6.0);
    }
  });
  EXPECT_THAT(plane_fluxes(torus, abelian), testing::ElementsAre(1, 0, 0, 0, 0, 1));
  EXPECT_NEAR(instanton_number(torus, special), 2, 0.03);
}

TEST(Topology, SmoothingRaisesThePlaquette) {
  PhaseSpace space({4, 2, 2, 2}, {{2, true}, {2, 2}, 1, 1, 1, {}}, 1);
  double plaquette = space.dynamics.plaquettes(space.links).temporal;
  for (int i = 0; i < 30; ++i) {
    space.dynamics.smooth();
    space.dynamics.get_links(space.links);
    EXPECT_LT(std::exchange(plaquette, space.dynamics.plaquettes(space.links).temporal),
              space.dynamics.plaquettes(space.links).temporal);
  }
  EXPECT_GT(plaquette, 0.9);
}

}  // namespace
}  // namespace mdp::internal::hmc
