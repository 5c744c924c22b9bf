// The samplers against the solver, on models drawn at random.
#include "support/property.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

using Lattice = std::vector<int>;

Json any_fermions(const Lattice& lattice) {
  return {{"lattice", lattice},
          {"antiperiodic", any_axes(lattice.size())},
          {"mass", any_between(0, 3) == 0 ? 0 : 0.02 * any_between(1, 40)}};
}

Json any_strong_coupling() {
  Json config = any_fermions(*rc::gen::element(Lattice{2, 2}, Lattice{4, 2}, Lattice{2, 6}, Lattice{2, 2, 2},
                                               Lattice{4, 4}, Lattice{2, 2, 2, 2}));
  const std::string family = any_between(0, 3) == 0 ? "U(" : "SU(";
  const int colours = any_between(1, config["lattice"] == Lattice{2, 2} ? 7 : 4);
  config.update({{"model", "strong-coupling"},
                 {"group", family + std::to_string(colours) + ")"},
                 {"mu", 0.1 * any_between(-8, 8)},
                 {"gamma", 0.1 * any_between(7, 20)}});
  if (any_between(0, 1) == 0) config["measure"] = {"correlator", "helicity", "hops"};
  return config;
}

Json any_qed(const char* representation) {
  Json config = any_fermions(
      *rc::gen::element(Lattice{2, 2}, Lattice{4, 2}, Lattice{2, 6}, Lattice{4, 4}, Lattice{8, 2}));
  config.update({{"model", "qed"},
                 {"representation", representation},
                 {"beta", *rc::gen::element(0.0, 0.02, 0.3, 1.0, 3.0, 15.0)}});
  return config;
}

/// Models whose sign is too small for the run are passed over.
void expect_sampler_to_match_solver(const Json& config, std::uint64_t sweeps) {
  const PointResult solved = solve(config);
  RC_PRE(solved.observables.at("sign").mean.value_or(1) > 0.1);
  const PointResult sampled = sample(config, sweeps, any_seed());
  RC_PRE(sampled.observables.at("delta_f").error.value_or(1) < 0.003);
  double volume = 1;
  for (const int extent : solved.parameters.lattice) volume *= extent;
  for (const auto& [name, exact] : solved.observables) {
    if (!exact.mean || !sampled.observables.contains(name)) continue;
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

TEST(RandomModels, StrongCoupling) {
  EXPECT_TRUE(rc::check([] { expect_sampler_to_match_solver(any_strong_coupling(), 20'000); }));
}

TEST(RandomModels, Multicanonical) {
  EXPECT_TRUE(rc::check([] {
    Json config = any_strong_coupling();
    RC_PRE(config["group"].get<std::string>().starts_with("SU"));
    config["sampling"] = "multicanonical";
    expect_sampler_to_match_solver(config, 4000);
  }));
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

TEST(RandomModels, Flux) {
  EXPECT_TRUE(rc::check([] { expect_sampler_to_match_solver(any_qed("flux"), 10'000); }));
}

TEST(RandomModels, ZeroLink) {
  EXPECT_TRUE(rc::check([] { expect_sampler_to_match_solver(any_qed("zero-link"), 5000); }));
}

}  // namespace
}  // namespace mdp::test
