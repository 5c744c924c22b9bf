#include <gtest/gtest.h>

#include <cmath>

#include "quarks/vacuum_pressure.hpp"

namespace mdp::internal {
namespace {

TEST(VacuumPressure, IsTheBetheEntropyOfPerfectMatchings) {
  // On a tree with q links to a site: ((q − 1)^(q − 1)/q^(q − 2))^(1/2).
  for (const int q : {4, 6, 8}) {
    EXPECT_NEAR(vacuum_pressure(1, q / 2, 0, 1), ((q - 1) * std::log(q - 1) - (q - 2) * std::log(q)) / 2,
                1e-9);
  }
}

TEST(VacuumPressure, IsNearTheExactValueAndFindsTheHeavyLimit) {
  EXPECT_NEAR(vacuum_pressure(1, 2, 0.5, 1), std::log(41025) / 16, 0.02);
  EXPECT_NEAR(vacuum_pressure(3, 2, 0, 1), std::log(1985583.95367) / 16, 0.2);
  EXPECT_NEAR(vacuum_pressure(32, 4, 1e30, 1e3), 32 * std::log(2e30), 1e-6);
}

}  // namespace
}  // namespace mdp::internal
