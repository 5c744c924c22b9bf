#include "mdp/sampler.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "mdp/run.hpp"
#include "support/sampling.hpp"

namespace mdp {
namespace {

constexpr const char* kOneChain =
    R"x({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 2], "mass": 0.3,
                                      "mu": 0.4, "sweeps": 4000, "chains": 1, "seed": 1})x";

TEST(Sampler, IsTheChainOfARunAndGivesItsConfigurations) {
  const Config config = Config::parse(kOneChain);
  Sampler sampler(config);
  Series condensate;
  while (sampler.sweeps() < 4000) {
    sampler.sweep();
    const Configuration state = sampler.configuration();
    condensate.values.push_back(std::accumulate(state.monomers.begin(), state.monomers.end(), 0.0) /
                                (2 * 0.3 * 8));
    condensate.signs.push_back(state.sign);
  }
  EXPECT_EQ(sampler.result().observables.at("condensate").mean,
            run(config).points[0].observables.at("condensate").mean);
  const double exact = solve_exactly(config).points[0].observables.at("condensate").mean.value();
  EXPECT_TRUE(test::agrees(estimate({condensate}).value, {exact}, 0.03));
}

TEST(Sampler, RefusesWhatHasNoOneEnsemble) {
  EXPECT_THROW(Sampler(Config::parse(kOneChain, {"mass=[0,1]"})), InputError);
  EXPECT_THROW(Sampler(Config::parse(kOneChain, {"sampling=multicanonical"})), InputError);
  EXPECT_THROW(estimate({{{1, 2}, {1}}}), InputError);
}

}  // namespace
}  // namespace mdp
