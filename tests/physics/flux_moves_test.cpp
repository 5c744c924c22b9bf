// The moves and estimators that only speed up the flux. No solver knows Z_abs, or has cubes.
#include <gtest/gtest.h>

#include "estimates/ratio_estimate.hpp"
#include "models/qcd/measures/flux_control.hpp"
#include "models/qcd/moves/baryon_plaquette_move.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/hexagon_move.hpp"
#include "models/qcd/moves/negative_stirring.hpp"
#include "models/qcd/moves/plaquette_move.hpp"
#include "quarks/baryons/static_line.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/sampling.hpp"

namespace mdp::internal::qcd {
namespace {

/// Mesonic worms, plaquettes, cubes and hexagons on 4³, without a chain around them.
struct SmallCube {
  SmallCube(Group group, double beta) : point(point_of(group, beta)) {}

  static Parameters point_of(Group group, double beta) {
    Parameters point;
    point.lattice = {4, 4, 4};
    point.group = group;
    point.beta = beta;
    point.mass = 0.3;
    point.numbers[kGaugeAnisotropy] = 1;
    return point;
  }

  void pass(int hexagon_moves) {
    for (int i = 0; i < 8; ++i) {
      worm.open(torus.random_site(stream()), stream);
      worm.advance(stream);
      test::attempt(plaquette, stream, others);
    }
    test::attempt(cube, stream, others);
    for (int i = 0; i < hexagon_moves; ++i) test::attempt(hexagon, stream, hexagons);
  }

  Parameters point;
  Torus torus{point.lattice};
  StaggeredPhases phases{torus, {}};
  Covering covering{torus, point.group.colours};
  Measurements record;
  BaryonLoops baryons{covering, phases, {point.mass, 0, 1}};
  System system{point, baryons, record};
  MesonWorm worm{covering, point.mass, 1, false};
  PlaquetteMove plaquette{system};
  CubeMove cube{system};
  HexagonMove hexagon{system};
  Stream stream{1};
  Tally others;
  Tally hexagons;
};

Estimate estimate_of(const RatioSeries& series) {
  const RatioEstimate found = estimate_ratio({&series});
  return {found.mean, found.error, {}};
}

/// The share of the time that is negative, where nearly all of it is due to hexagons.
Estimate negative_share(int hexagon_moves, int passes, bool is_stirred = false) {
  SmallCube lattice({2, false}, 0.8);
  const Effort effort(lattice.point, lattice.system.flux);
  NegativeStirring stirring(lattice.point, lattice.system, effort);
  Tally stirred;
  RatioSeries negative;
  for (int pass = 0; pass < passes; ++pass) {
    lattice.pass(hexagon_moves);
    if (is_stirred)
      stirring.attempt(pass < 5000 ? Phase::kThermalizing : Phase::kMeasuring, lattice.stream, stirred);
    negative.push(lattice.baryons.sign() < 0 ? 1 : 0, 1);
  }
  EXPECT_GE(lattice.hexagons.accepted, 50U * hexagon_moves);
  EXPECT_EQ(stirred.accepted > 10'000, is_stirred);
  return estimate_of(negative);
}

TEST(HexagonMoveAndStirring, LeaveTheNegativeShareAsPlaquetteMovesHaveIt) {
  const Estimate plain = negative_share(0, 1'600'000);
  for (const bool is_stirred : {false, true}) {
    EXPECT_TRUE(test::agrees(negative_share(60, 400'000, is_stirred), {*plain.mean, *plain.error},
                             0.05 * *plain.mean));
  }
}

/// The links along time with all three quarks of the one baryon, which none of these moves takes away.
Estimate whole_baryon_links(int baryon_moves, int passes) {
  SmallCube lattice({3, true}, 2);
  lattice.baryons.fill(1);
  auto line = lattice.baryons.make<StaticLine>();
  for (Site origin = lattice.torus.next(Site{}); origin.index() < lattice.torus.lines();
       origin = lattice.torus.next(origin)) {
    line.write(origin, 0, lattice.stream);
    lattice.baryons.account_for_line(1, 0);
  }
  const Effort effort(lattice.point, lattice.system.flux);
  BaryonPlaquetteMove move(lattice.system, effort);
  Tally tally;
  RatioSeries links;
  for (int pass = -1000; pass < passes; ++pass) {
    lattice.pass(0);
    for (int i = 0; i < baryon_moves; ++i) test::attempt(move, lattice.stream, tally);
    int whole = 0;
    lattice.torus.for_each_site([&](Site site) {
      const LinkState link = lattice.system.flux.link(site, forward(lattice.torus.time_axis()));
      whole += link.along - link.against == 3 ? 1 : 0;
    });
    if (pass >= 0) links.push(whole, 1);
  }
  EXPECT_GE(tally.accepted, 50U * baryon_moves);
  return estimate_of(links);
}

TEST(BaryonPlaquetteMove, SplitsABaryonAsOftenAsPlaquetteMovesDo) {
  const Estimate plain = whole_baryon_links(0, 400'000);
  EXPECT_TRUE(test::agrees(whole_baryon_links(60, 100'000), {*plain.mean, *plain.error}, 0.03));
}

// Each flow is divided by the size of its two parts, one of which is there and the other expected.
TEST(FluxControl, EveryFlowHasTheMeanZero) {
  for (const auto& [group, beta] : {std::pair{Group{2, false}, 1.2}, {{2, true}, 0.8}, {{3, true}, 2.5}}) {
    SmallCube lattice(group, beta);
    HexagonFlows hexagons(lattice.system);
    PlaquetteFlows plaquettes(lattice.system);
    std::array<RatioSeries, 3> flows;
    for (int pass = -1000; pass < 250'000; ++pass) {
      lattice.pass(30);
      if (pass < 0) continue;
      const double sign = lattice.baryons.sign();
      const double of_hexagons = hexagons.flips(20, lattice.stream);
      const PlaquetteFlows::Sums sums = plaquettes.sum(lattice.stream);
      double excess = 0;
      for (const auto& [plaquette, irrep, dimension] : lattice.system.flux.excited())
        excess += lattice.system.plaquette_excess(plaquette, irrep);
      flows[0].push(sign * of_hexagons, of_hexagons);
      flows[1].push(sign * sums.flips, sums.flips);
      flows[2].push(sign * sums.plaquette, excess);
    }
    SCOPED_TRACE(beta);
    EXPECT_TRUE(test::agrees(estimate_of(flows[0]), {0}, 0.02));
    EXPECT_TRUE(test::agrees(estimate_of(flows[1]), {0}, 0.03));
    EXPECT_TRUE(test::agrees(estimate_of(flows[2]), {0}, 0.003));
  }
}

}  // namespace
}  // namespace mdp::internal::qcd
