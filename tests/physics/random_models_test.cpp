// The samplers against the solver, on models drawn at random.
#include <iostream>
#include <limits>
#include <optional>

#include "estimates/diagnostics.hpp"
#include "support/random_cases.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

/// Below this, no run of a test's length says anything.
constexpr double kSmallestSign = 0.1;
// In units of the length that a kind of case names:
constexpr double kPilotLength = 0.125;
constexpr double kLongestRun = 16;
/// Of a run whose errors have turned out larger than planned.
constexpr double kLongerRun = 10;

/// Every observable has a partner of its name, unless the model lists it as having none.
void expect_partners(const PointResult& one, const PointResult& other, const internal::RandomCases& cases) {
  for (const auto& entry : one.observables) {
    const auto names_it = [&](std::string_view pattern) {
      return internal::names_observable(pattern, entry.first);
    };
    EXPECT_NE(other.observables.contains(entry.first),
              std::any_of(cases.unpaired.begin(), cases.unpaired.end(), names_it))
        << entry.first << " must either have a partner or be listed as unpaired";
  }
}

double sign_of(const PointResult& solved, const PointResult& pilot) {
  const auto exact = solved.observables.find("sign");
  const bool is_known = exact != solved.observables.end() && exact->second.mean;
  return (is_known ? exact->second : pilot.observables.at("sign")).mean.value();
}

struct Plan {
  double length = 1;
  std::map<std::string, double> largest_errors;
  std::size_t out_of_reach = 0;
  bool was_too_short = false;
};

/// Long enough for errors of a tenth of each value, or of 0.03. A value for which even the longest run is too
/// short, such as a ratio of rare events, need only come out more precise than in the pilot.
Plan plan_from(const PointResult& pilot, const Expectations& exact) {
  Plan plan;
  for (const auto& [name, estimate] : pilot.observables) {
    if (!exact.contains(name)) continue;
    const double wanted = 0.1 * std::max(std::abs(exact.at(name).value), 0.3);
    const double error = estimate.error.value_or(std::numeric_limits<double>::infinity());
    // A pilot's error is itself uncertain, hence the factor of 3.
    const double length = 3 * kPilotLength * std::pow(error / wanted, 2);
    if (length <= kLongestRun) {
      plan.length = std::max(plan.length, length);
      plan.largest_errors[name] = wanted;
    } else {
      ++plan.out_of_reach;
      plan.largest_errors[name] = error;
    }
  }
  return plan;
}

/// Whether a model is compared, for how long and with what bounds is settled by the solver and by a pilot
/// with a seed of its own. Every value of the run that follows then counts, with the error that it quotes.
std::optional<Plan> compare_with_solver(const Json& config, const internal::RandomCases& cases,
                                        std::uint64_t seed) {
  const auto sweeps = [&](double length) {
    return static_cast<std::uint64_t>(length * static_cast<double>(cases.sweeps));
  };
  const PointResult solved = solve(config);
  const PointResult pilot = sample(config, sweeps(kPilotLength), seed + 1);
  if (sign_of(solved, pilot) < kSmallestSign) return std::nullopt;
  const Expectations exact = values_of(solved);
  Plan plan = plan_from(pilot, exact);

  const PointResult sampled = sample(config, sweeps(plan.length), seed);
  expect_partners(solved, sampled, cases);
  expect_partners(sampled, solved, cases);
  std::optional<PointResult> longer;
  for (const auto& [name, estimate] : sampled.observables) {
    // What the pilot could not give at all has been counted as out of reach.
    if (!exact.contains(name) || (!estimate.mean && !pilot.observables.at(name).mean)) continue;
    SCOPED_TRACE(testing::Message() << name << " of " << config << " with seed " << seed << " and "
                                    << sweeps(plan.length) << " sweeps");
    EXPECT_TRUE(agrees(estimate, exact.at(name), std::numeric_limits<double>::infinity()));
    if (estimate.error <= plan.largest_errors.at(name)) continue;
    // The run has met a rare event that the pilot had not, such as a low mode of light quarks.
    if (!longer) longer = sample(config, sweeps(kLongerRun * plan.length), seed);
    EXPECT_TRUE(agrees(longer->observables.at(name), exact.at(name), plan.largest_errors.at(name)))
        << "in the longer run";
  }
  plan.was_too_short = longer.has_value();
  return plan;
}

/// Models with too small a sign are replaced by further ones.
void expect_solver_on(const Cases& kind, int models) {
  int drawn = 0;
  std::size_t values = 0;
  std::size_t out_of_reach = 0;
  int too_short = 0;
  for (int compared = 0; compared < models; ++drawn) {
    ASSERT_LT(drawn, 2 * models) << "most of these models have too small a sign";
    internal::Stream stream(0, kind.name, drawn);
    const Json config = kind.cases->draw(stream, true);
    const std::optional<Plan> plan = compare_with_solver(config, *kind.cases, stream() >> 32);
    if (!plan) continue;
    ++compared;
    values += plan->largest_errors.size();
    out_of_reach += plan->out_of_reach;
    too_short += plan->was_too_short ? 1 : 0;
  }
  std::cout << models << " of " << drawn << " models were compared, in " << values << " values, of which "
            << out_of_reach << " were out of reach\n";
  EXPECT_LE(100 * out_of_reach, values);
  EXPECT_LE(20 * too_short, models);
}

class RandomModels : public testing::TestWithParam<Cases> {};
TEST_P(RandomModels, MatchTheSolver) { expect_solver_on(GetParam(), 6); }
INSTANTIATE_TEST_SUITE_P(, RandomModels, testing::ValuesIn(all_cases(true)), name_of_cases);

class LongRandomModels : public RandomModels {};
TEST_P(LongRandomModels, MatchTheSolver) { expect_solver_on(GetParam(), 60); }
INSTANTIATE_TEST_SUITE_P(, LongRandomModels, testing::ValuesIn(all_cases(true)), name_of_cases);

// Where loops fill the lattice, some states offer no plaquette a move. Without them, 2×2×2 is 0.3% off.
TEST(LongJammedLoops, AreReachedInFlux) {
  Json config = {
      {"model", "qed"}, {"representation", "flux"}, {"lattice", {4, 4}}, {"beta", 30}, {"mass", 0}};
  expect_values(config, {{"loop_fraction", {*solve(config).observables.at("loop_fraction").mean}}}, 3e-4);

  config["lattice"] = {2, 2, 2};
  Json zero_link = config;
  zero_link["representation"] = "zero-link";
  const Estimate other = sample(zero_link, 100'000).observables.at("loop_fraction");
  EXPECT_LT(*other.error, 5e-4);
  expect_values(config, {{"loop_fraction", {*other.mean, *other.error}}}, 2e-4);
}

}  // namespace
}  // namespace mdp::test
