#include "models/qed/flux/pair_worm.hpp"

#include <cmath>

#include "estimates/ratio_estimate.hpp"
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::internal::qed {
namespace {

/// Two flavours that only the pair worm moves.
struct FlavourPair {
  FlavourPair(const std::vector<int>& lattice, double beta, double mass, double mu)
      : torus(lattice),
        phases(torus, {torus.time_axis()}),
        flux(torus, beta),
        up(torus, 1),
        down(torus, 1),
        up_loops(up, phases, flux, sign, mass),
        down_loops(down, phases, flux, sign, mass),
        worm(up_loops, down_loops, mass, mu) {}

  /// Returns whether it closed.
  bool run_worm(Stream& stream) {
    worm.run(1'000'000, stream);
    winding += worm.winding();
    return !worm.is_open();
  }

  [[nodiscard]] std::int64_t recount(const Covering& covering) const {
    std::int64_t sum = 0;
    for_each_loop(covering, phases, [&](const Loop& loop) { sum += loop.winding[torus.time_axis()]; });
    return sum;
  }

  Torus torus;
  StaggeredPhases phases;
  FluxField flux;
  int sign = 1;
  Covering up;
  Covering down;
  FluxLoops up_loops;
  FluxLoops down_loops;
  PairWorm worm;
  std::int64_t winding = 0;
};

TEST(PairWorm, KeepsTheFluxTheSignAndOppositeWindings) {
  int wound = 0;
  EXPECT_TRUE(rc::check([&] {
    FlavourPair pair(test::any_even_lattice(), *rc::gen::element(0.0, 0.5, 3.0),
                     *rc::gen::element(0.0, 0.05, 0.7), 0.2 * test::any_between(-4, 4));
    Stream stream(test::any_seed());
    for (int i = 0; i < 50; ++i) {
      RC_PRE(pair.run_worm(stream));
      pair.up.check();
      pair.down.check();
      check_flux_and_sign({&pair.up, &pair.down}, pair.phases, pair.flux, pair.sign);
      RC_ASSERT(pair.recount(pair.up) == pair.winding);
      RC_ASSERT(pair.recount(pair.down) == -pair.winding);
      wound += pair.winding != 0 ? 1 : 0;
    }
  }));
  EXPECT_GT(wound, 300);
}

// Reversing every loop keeps all weights but the fugacity's.
TEST(PairWorm, WeighsEachWindingWithTheChemicalPotential) {
  constexpr double kMu = 0.15;
  FlavourPair pair({4, 4}, 1, 0.2, kMu);
  Stream stream(1);
  RatioSeries forward_over_backward;
  for (int i = 0; i < 3'000'000; ++i) {
    ASSERT_TRUE(pair.run_worm(stream));
    forward_over_backward.push(pair.winding == 1 ? 1 : 0, pair.winding == -1 ? 1 : 0);
  }
  const RatioEstimate ratio = estimate_ratio({&forward_over_backward});
  EXPECT_TRUE(test::agrees({ratio.mean, ratio.error, {}}, {std::exp(2 * 4 * kMu)}, 0.15));
}

}  // namespace
}  // namespace mdp::internal::qed
