// Runs that choose their own length, against the solver.
#include <fmt/format.h>

#include <cmath>
#include <iostream>

#include "mdp/run.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

void expect_honest_stops(Json config, const std::string& name, double target) {
  constexpr int kSeeds = 200;
  const double exact = solve(config).observables.at(name).mean.value();
  // A long run tells how many measured sweeps would do.
  const PointResult pilot = sample(config, 200'000);
  const double least = static_cast<double>(pilot.sweeps) *
                       std::pow(pilot.observables.at(name).error.value() / (target * exact), 2);

  // Every run begins with the model's least thermalization, however short it is.
  const std::uint64_t unavoidable = sample(config, 1).thermalization_sweeps;

  config["precision"] = {{name, target}};
  double pulls = 0;
  double squares = 0;
  double cost = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    config["seed"] = seed;
    const PointResult point = run(Config::parse(config.dump()), {1, {}, {}}).points.front();
    const Estimate& found = point.observables.at(name);
    EXPECT_LE(found.error.value(), target * found.mean.value());
    const double pull = (found.mean.value() - exact) / found.error.value();
    pulls += pull / kSeeds;
    squares += pull * pull / kSeeds;
    cost += static_cast<double>(point.sweeps + point.thermalization_sweeps - unavoidable) / least / kSeeds;
  }
  std::cout << fmt::format(
      "{}: pulls have the mean {:.2f} and the rms {:.2f}; the cost is {:.2f} of the least, {:.0f} sweeps\n",
      name, pulls, std::sqrt(squares), cost, least);
  EXPECT_NEAR(pulls, 0, 4 / std::sqrt(kSeeds));
  EXPECT_NEAR(std::sqrt(squares), 1, 0.2);
  EXPECT_LT(cost, 2);
}

TEST(Precision, StopsWithTrueErrorsAndWastesLittle) {
  expect_honest_stops({{"model", "strong-coupling"}, {"group", "U(3)"}, {"lattice", {4, 4}}, {"mass", 0.1}},
                      "condensate", 0.005);
}

TEST(LongPrecision, StopsWithTrueErrorsWhereTheSignIsSmall) {
  expect_honest_stops({{"model", "qed"}, {"lattice", {4, 2}}, {"beta", 1}, {"mass", 0.1}}, "condensate",
                      0.03);
}

}  // namespace
}  // namespace mdp::test
