#include "quarks/mesons/separation_weight.hpp"

#include <gtest/gtest.h>

namespace mdp::internal {
namespace {

TEST(SeparationWeight, FlattensTheNumberOfSitesWithinItsReach) {
  const Torus torus({16, 16});
  SeparationWeight separation(torus);
  // In two dimensions 4r sites lie at distance r = 2s + 1.
  EXPECT_EQ(separation.shell_of(torus.site(3)), 1);
  EXPECT_DOUBLE_EQ(separation.shell(0).weight, 1);
  EXPECT_DOUBLE_EQ(separation.shell(2).weight, 5);
  EXPECT_DOUBLE_EQ(separation.shell(0).outward, 0x1p32 / 3);

  // A worm that stays by its tail needs no weight.
  separation.observe(1e6, 0);
  separation.tune();
  EXPECT_DOUBLE_EQ(separation.shell(2).weight, 1);
}

TEST(SeparationWeight, ComputesTheShellsOfItsTable) {
  for (const Torus& torus : {Torus({6, 4, 2, 10}), Torus({1200, 2})}) {
    const SeparationWeight separation(torus);
    torus.for_each_site([&](Site site) {
      if (torus.sublattice(site) == 0) return;
      EXPECT_EQ(SeparationWeight::compute_shell(torus, site), separation.shell_of(site));
    });
  }
}

}  // namespace
}  // namespace mdp::internal
