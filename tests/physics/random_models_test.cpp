// The samplers against the solver, on models drawn at random.
#include "estimates/diagnostics.hpp"
#include "support/random_cases.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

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

/// Models whose sign is too small for the run are passed over.
void expect_sampler_to_match_solver(const Json& config, const internal::RandomCases& cases) {
  const PointResult solved = solve(config);
  const auto sign = solved.observables.find("sign");
  RC_PRE((sign == solved.observables.end() ? 1 : sign->second.mean.value_or(1)) > 0.1);
  const PointResult sampled = sample(config, cases.sweeps, any_seed());
  expect_partners(solved, sampled, cases);
  expect_partners(sampled, solved, cases);
  RC_PRE(sampled.observables.at("delta_f").error.value_or(1) < 0.003);
  double volume = 1;
  for (const int extent : solved.parameters.lattice) volume *= extent;
  for (const auto& [name, exact] : solved.observables) {
    if (!exact.mean || !sampled.observables.contains(name)) continue;
    // Its denominator is a rare event where nothing winds around space.
    if (name == "charge_variance_ratio" && solved.observables.at("spatial_charge_variance").mean < 0.05)
      continue;
    // A sector that is too rare to have occurred moves a mean by about one over the number of sweeps.
    const double unseen = 10.0 / static_cast<double>(sampled.sweeps);
    // A variance is a difference, which is known only as well as its terms, and often comes from rare states.
    double size = *exact.mean;
    if (name == "connected_susceptibility")
      size = std::max(*solved.observables.at("susceptibility").mean, 2.0);
    if (name == "baryon_susceptibility")
      size = std::max(*sampled.observables.at("baryon_density_squared").mean * volume, 2.0);
    EXPECT_TRUE(
        agrees(sampled.observables.at(name), {*exact.mean, unseen}, 0.1 * std::max(std::abs(size), 0.3)))
        << name << " of " << config;
  }
}

class RandomModels : public testing::TestWithParam<Cases> {};
INSTANTIATE_TEST_SUITE_P(, RandomModels, testing::ValuesIn(all_cases(true)), name_of_cases);

TEST_P(RandomModels, MatchTheSolver) {
  EXPECT_TRUE(
      rc::check([] { expect_sampler_to_match_solver(GetParam().any_config(true), *GetParam().cases); }));
}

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
