#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "mdp/result.hpp"

namespace mdp::test {

using Json = nlohmann::json;

struct Expected {
  double value = 0;
  double error = 0;
};
using Expectations = std::map<std::string, Expected>;

/// Runs a config of one point.
PointResult sample(Json config, std::uint64_t sweeps, std::uint64_t seed = 1);

/// Enumerates a config of one point.
PointResult solve(const Json& config);

/// The means and errors of a result, as what another is expected to give.
Expectations values_of(const PointResult& result);

/// Within four standard errors, with an error of at most `largest_error` so that the test can fail.
testing::AssertionResult agrees(const Estimate& measured, Expected expected, double largest_error);

/// Expects that, and prints the comparison.
void expect_agreement(const PointResult& result, const std::string& name, Expected expected,
                      double largest_error);

/// Expects agreement with errors of at most `precision` times the value, or times 0.2 for smaller values. A
/// pilot run of `sweeps` sets the length from its errors alone, never from how well it agrees.
void expect_values(const Json& config, const Expectations& expected, double precision,
                   std::uint64_t sweeps = 5000);

}  // namespace mdp::test
