#include "support/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>

#include "cli/table.hpp"
#include "mdp/run.hpp"

namespace mdp::test {

PointResult sample(Json config, std::uint64_t sweeps, std::uint64_t seed) {
  config["sweeps"] = sweeps;
  config["seed"] = seed;
  return run(Config::parse(config.dump())).points.at(0);
}

PointResult solve(const Json& config) { return solve_exactly(Config::parse(config.dump())).points.at(0); }

Expectations values_of(const PointResult& result) {
  Expectations values;
  for (const auto& [name, estimate] : result.observables) {
    if (estimate.mean && estimate.error) values[name] = {*estimate.mean, *estimate.error};
  }
  return values;
}

testing::AssertionResult agrees(const Estimate& measured, Expected expected, double largest_error) {
  if (!measured.mean || !measured.error) return testing::AssertionFailure() << "there is no estimate";
  const double error = std::hypot(*measured.error, expected.error);
  const double gap = *measured.mean - expected.value;
  // References are rounded, and some are 0 only to that rounding.
  const bool near = std::abs(gap) <= 4 * error + 1e-9;
  return (near && *measured.error <= largest_error ? testing::AssertionSuccess()
                                                   : testing::AssertionFailure())
         << cli::with_error(measured) << " against " << expected.value << ": "
         << (error > 0 ? gap / error : 0) << " errors apart; the error may be " << largest_error;
}

void expect_agreement(const PointResult& result, const std::string& name, Expected expected,
                      double largest_error) {
  const testing::AssertionResult verdict = agrees(result.observables.at(name), expected, largest_error);
  std::cout << "  " << name << ' ' << verdict.message() << '\n';
  EXPECT_TRUE(verdict) << name << " in " << result.parameters.representation;
}

void expect_values(const Json& config, const Expectations& expected, double precision, std::uint64_t sweeps) {
  const auto largest_error = [&](Expected value) { return precision * std::max(std::abs(value.value), 0.2); };
  const auto shortfall = [&](const PointResult& run) {
    double factor = 0;
    for (const auto& [name, value] : expected)
      factor =
          std::max(factor, std::pow(run.observables.at(name).error.value_or(1) / largest_error(value), 2));
    return factor;
  };
  const auto longer = [&](const PointResult& run) {
    return sweeps *= static_cast<std::uint64_t>(std::ceil(std::clamp(1.6 * shortfall(run), 1.0, 1000.0)));
  };
  // The length follows from the errors alone. A pilot's can be too small, so there is one more try.
  PointResult result = sample(config, longer(sample(config, sweeps, 2)));
  if (const double missed = shortfall(result); missed > 1 && missed < 10)
    result = sample(config, longer(result));
  std::cout << config << ", " << result.sweeps << " sweeps\n";
  for (const auto& [name, value] : expected) expect_agreement(result, name, value, largest_error(value));
}

}  // namespace mdp::test
