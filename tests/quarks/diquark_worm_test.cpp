#include "quarks/baryons/diquark_worm.hpp"

#include "estimates/ratio_estimate.hpp"
#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/mesons/meson_worm.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::internal {
namespace {

TEST(DiquarkWorm, KeepsTheInvariantsAndUndoesWhatDoesNotClose) {
  int closed = 0;
  int undone = 0;
  EXPECT_TRUE(rc::check([&] {
    const Torus torus(test::any_even_lattice());
    const StaggeredPhases phases(torus, {});
    const double mass = *rc::gen::element(0.01, 0.1, 2.0);
    const double gamma = *rc::gen::element(1.0, 0.6, 2.5);
    const double mu = 0.3 * test::any_between(-9, 9);
    Covering covering(torus, 2);
    BaryonLoops loops(covering, phases, {mass, mu, gamma});
    MesonWorm mesons(covering, mass, gamma, false);
    DiquarkWorm worm(covering, mass, mu, gamma);
    Stream stream(test::any_seed());
    for (int move = 0; move < 200; ++move) {
      mesons.open(torus.random_site(stream()), stream);
      mesons.advance(stream);
      const std::vector<Covering::Word> before(covering.words().begin(), covering.words().end());
      const DiquarkWorm::Outcome outcome = worm.run(torus.random_site(stream()), stream);
      if (outcome.steps == 0) continue;
      ++(outcome.is_closed ? closed : undone);
      RC_ASSERT(outcome.is_closed || std::ranges::equal(before, covering.words()));
      loops.account_for(1, outcome.baryons);
      covering.check();
      loops.check();
    }
  }));
  EXPECT_GT(closed, 200);
  EXPECT_GT(undone, 0);
}

// No other move makes a loop here. The heavy mass has chains that are too long to be opened.
TEST(DiquarkWorm, GivesTheExactDensity) {
  constexpr double kGamma = 1.2;
  for (const auto& [mass, mu] : {std::pair{0.1, 0.3}, {1.5, 0.7}}) {
    const Torus torus({4, 4});
    const test::Json point = {{"model", "strong-coupling"},
                              {"group", "SU(2)"},
                              {"lattice", torus.extents()},
                              {"mass", mass},
                              {"mu", mu},
                              {"gamma", kGamma}};
    const double exact = *test::solve(point).observables.at("baryon_density").mean;
    Covering covering(torus, 2);
    MesonWorm mesons(covering, mass, kGamma, false);
    DiquarkWorm worm(covering, mass, mu, kGamma);
    Stream stream(1);
    RatioSeries density;
    std::int64_t baryons = 0;
    for (int pass = 0; pass < 1'200'000; ++pass) {
      mesons.open(torus.random_site(stream()), stream);
      mesons.advance(stream);
      for (int i = 0; i < 4; ++i) baryons += worm.run(torus.random_site(stream()), stream).baryons;
      density.push(static_cast<double>(baryons), static_cast<double>(torus.lines()));
    }
    const RatioEstimate ratio = estimate_ratio({&density});
    EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {exact}, 0.03 * exact));
  }
}

}  // namespace
}  // namespace mdp::internal
