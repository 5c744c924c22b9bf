#include <boost/math/special_functions/bessel.hpp>

#include "models/qed/flux/flux_field.hpp"
#include "support/property.hpp"

namespace mdp::internal::qed {
namespace {

TEST(FluxWeights, AreBesselRatios) {
  for (const long double beta : {0.0L, 1e-9L, 0.7L, 3.9L, 80.0L, 9000.0L}) {
    const FluxWeights weights(static_cast<double>(beta));
    for (const int p : {0, 1, -2, 7, 20}) {
      const auto exact =
          static_cast<double>(boost::math::cyl_bessel_i(p, beta) / boost::math::cyl_bessel_i(0, beta));
      EXPECT_NEAR(weights.weight(p), exact, 1e-12 * exact) << p << ' ' << beta;
    }
  }
}

TEST(FluxWeights, VanishWellInsideTheirTable) {
  for (const double beta : {0.99, 3.99, 99.0, 1e4, 1e6}) {
    const FluxWeights weights(beta);
    // The table reaches 42 steps and 300 more; a move looks at most two steps further.
    EXPECT_EQ(weights.weight(40 * weights.longest_step() + 290), 0) << beta;
  }
}

TEST(FluxField, CubesAndPlanesAddOnlyClosedSurfaces) {
  MoveCount cubes;
  MoveCount planes;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    FluxField flux(torus, *rc::gen::element(2.0, 30.0));
    Stream stream(test::any_seed());
    for (int sweep = 0; sweep < 5; ++sweep) {
      flux.update_cubes(stream, cubes);
      flux.update_planes(stream, planes);
    }
    torus.for_each_site([&](Site site) {
      for (int axis = 0; axis < torus.dimensions(); ++axis) RC_ASSERT(flux.boundary(site, axis) == 0);
    });
  }));
  EXPECT_GT(cubes.accepted, 1000U);
  EXPECT_GT(planes.accepted, 1000U);
}

}  // namespace
}  // namespace mdp::internal::qed
