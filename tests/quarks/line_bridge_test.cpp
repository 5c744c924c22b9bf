#include "quarks/baryons/line_bridge.hpp"

#include <cmath>

#include "estimates/ratio_estimate.hpp"
#include "quarks/level_mu.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::internal {
namespace {

/// One mesonic worm and one walk on each line, with nothing else that could move a baryon. Returns the
/// baryons.
std::size_t bridge_every_line(Covering& covering, LineBridge& bridge, MesonWorm& worm, double favour,
                              Stream& stream) {
  const Torus& torus = covering.torus();
  std::size_t baryons = 0;
  for (Site origin; origin.index() < torus.lines(); origin = torus.next(origin)) {
    worm.open(torus.random_site(stream()), stream);
    worm.advance(stream);
    EXPECT_EQ(bridge.select(origin), covering.on_loop(origin) ? 1 : 0);
    baryons += bridge.update(favour, stream);
  }
  return baryons;
}

TEST(LineBridge, KeepsTheConstraintAndMakesOnlyStaticBaryons) {
  std::size_t changes = 0;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    Covering covering(torus, test::any_between(1, 4));
    const double mass = *rc::gen::element(0.0, 0.05, 0.7);
    const double gamma = *rc::gen::element(1.0, 0.6, 2.5);
    LineBridge bridge(covering, mass, 0.1 * test::any_between(2, 9), gamma);
    MesonWorm worm(covering, mass, gamma, false);
    Stream stream(test::any_seed());
    std::size_t baryons = 0;
    for (int pass = 0; pass < 20; ++pass) {
      const std::size_t before = std::exchange(baryons, bridge_every_line(covering, bridge, worm, 1, stream));
      changes += before != baryons ? 1 : 0;
      covering.check();
      RC_ASSERT(covering.loop_sites() == static_cast<std::int64_t>(baryons) * torus.extents().back());
    }
  }));
  EXPECT_GT(changes, 200U);
}

// The empty lattice weighs Z of U(N), and each line of the full one (γ e^μ)^(NT) times the favour.
TEST(LineBridge, GivesTheExactWeightsOfTheEmptyAndTheFullLattice) {
  constexpr double kGamma = 1.2;
  constexpr double kFavour = 0.7;
  for (const auto& [lattice, mass] : {std::pair<std::vector<int>, double>{{4, 4}, 0}, {{2, 2, 2}, 0.3}}) {
    const Torus torus(lattice);
    const double mu = level_mu(2, lattice, mass, kGamma);
    Covering covering(torus, 2);
    LineBridge bridge(covering, mass, mu, kGamma);
    MesonWorm worm(covering, mass, kGamma, false);
    Stream stream(1);
    RatioSeries full_over_empty;
    for (int pass = 0; pass < 60'000; ++pass) {
      const std::size_t baryons = bridge_every_line(covering, bridge, worm, kFavour, stream);
      full_over_empty.push(baryons == torus.lines() ? 1 : 0, baryons == 0 ? 1 : 0);
    }
    const RatioEstimate ratio = estimate_ratio({&full_over_empty});
    const double expected = std::pow(kFavour, torus.lines());
    EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {expected}, 0.04 * expected));
  }
}

}  // namespace
}  // namespace mdp::internal
