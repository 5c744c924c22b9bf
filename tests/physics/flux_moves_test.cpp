// The moves that only speed up the flux, against a chain without them. No solver knows Z_abs, or has cubes.
#include <gtest/gtest.h>

#include "estimates/ratio_estimate.hpp"
#include "models/qcd/moves/closed_surfaces.hpp"
#include "models/qcd/moves/hexagon_move.hpp"
#include "models/qcd/moves/plaquette_move.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/moves.hpp"
#include "support/sampling.hpp"

namespace mdp::internal::qcd {
namespace {

/// The share of the time that is negative, where nearly all of it is due to hexagons.
Estimate negative_share(int hexagon_moves, int passes) {
  Parameters point;
  point.lattice = {4, 4, 4};
  point.group = {2, false};
  point.beta = 0.8;
  point.mass = 0.3;
  point.numbers[kGaugeAnisotropy] = 1;
  const Torus torus(point.lattice);
  const StaggeredPhases phases(torus, {});
  Covering covering(torus, point.group.colours);
  Measurements record;
  BaryonLoops baryons(covering, phases, {point.mass, 0, 1});
  System system(point, baryons, record);
  MesonWorm worm(covering, point.mass, 1, false);
  PlaquetteMove plaquette(system);
  CubeMove cube(system);
  HexagonMove hexagon(system);
  Stream stream(1);
  Tally others;
  Tally hexagons;
  RatioSeries negative;
  for (int pass = 0; pass < passes; ++pass) {
    for (int i = 0; i < 8; ++i) {
      worm.open(torus.random_site(stream()), stream);
      worm.advance(stream);
      test::attempt(plaquette, stream, others);
    }
    test::attempt(cube, stream, others);
    for (int i = 0; i < hexagon_moves; ++i) test::attempt(hexagon, stream, hexagons);
    negative.push(baryons.sign() < 0 ? 1 : 0, 1);
  }
  EXPECT_GE(hexagons.accepted, 50U * hexagon_moves);
  const RatioEstimate share = estimate_ratio({&negative});
  return {share.mean, share.error, {}};
}

TEST(HexagonMove, LeavesTheirNumberAsPlaquetteMovesHaveIt) {
  const Estimate plain = negative_share(0, 1'600'000);
  EXPECT_TRUE(test::agrees(negative_share(60, 400'000), {*plain.mean, *plain.error}, 0.05 * *plain.mean));
}

}  // namespace
}  // namespace mdp::internal::qcd
