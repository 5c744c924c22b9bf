#include "quarks/mesons/compact_covering.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "quarks/mesons/meson_worm.hpp"

namespace mdp::internal {
namespace {

/// Runs worms past a slab of loops, and returns the sum of all that they measure.
double run_worms(Covering& covering, double mass, bool packs) {
  const Torus& torus = covering.torus();
  covering.fill_with_static_loops(1);
  torus.for_each_site([&](Site site) {
    const Direction partner = torus.coordinate(site, 1) % 2 == 0 ? forward(1) : backward(1);
    if (torus.coordinate(site, 0) > 1) covering.set_word(site, covering.colours() * Covering::dimer(partner));
  });
  MesonWorm worm(covering, mass, 1.2, mass == 0);
  worm.track_absorption(mass > 0);
  EXPECT_TRUE(worm.is_large());
  if (packs) {
    EXPECT_NE(worm.pack(), nullptr);
  }
  Stream stream(1);
  double sum = 0;
  for (std::int64_t steps = 0; steps < 500'000; steps += worm.steps()) {
    worm.open(torus.random_site(stream()), stream);
    sum += worm.advance(stream);
    sum += worm.absorption();
  }
  worm.unpack();
  return sum;
}

TEST(CompactCovering, GivesTheSameWormsAsThePlainOne) {
  const Torus torus({24, 24, 24, 16});
  for (const auto& [colours, mass] : {std::pair{3, 0.0}, std::pair{3, 0.1}, std::pair{1, 0.3}}) {
    Covering plain(torus, colours);
    Covering packed(torus, colours);
    EXPECT_EQ(run_worms(plain, mass, false), run_worms(packed, mass, true));
    EXPECT_TRUE(std::ranges::equal(plain.words(), packed.words()));
    packed.check();
  }
}

TEST(CompactCovering, DeclinesWhatItCannotHold) {
  const Torus torus({4, 4});
  CompactCovering compact;
  EXPECT_FALSE(compact.pack(Covering(torus, 4)));
  Covering covering(torus, 3);
  EXPECT_TRUE(compact.pack(covering));
  covering.set_word(Site{}, Covering::frozen(forward(1)));
  EXPECT_FALSE(compact.pack(covering));
}

}  // namespace
}  // namespace mdp::internal
