// Hybrid Monte Carlo gives the same bits whatever the length of the vectors, if products and sums are fused.
#include <gmock/gmock.h>

#include <cmath>

#include "gauge/hmc/hybrid_monte_carlo.hpp"
#include "support/kernels.hpp"

namespace mdp::internal::hmc {
namespace {

void with_every_fusing_target(const std::function<void()>& body) {
  test::on_every_target([&] {
    if (std::string_view(instruction_set()).starts_with("AVX")) body();
  });
}

// One processor may have only one such target, so this holds it to a sum that knows no vectors.
TEST(Lanes, SumsAreTakenByThePlaceInABlock) {
  Stream stream(1);
  for (int trial = 0; trial < 20; ++trial) {
    Numbers x(40 * kBlock);
    for (double& number : x) number = stream.uniform();
    std::array<double, kBlock> sums{};
    for (std::size_t i = 0; i < x.size(); ++i) sums[i % kBlock] = std::fma(x[i], x[i], sums[i % kBlock]);
    const double total =
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    with_every_fusing_target([&] { EXPECT_EQ(dirac_kernels_for(1).overlap(x, x), total); });
  }
}

// The odd sites fill whole blocks here. With a partly filled vector, light quarks still give other bits.
TEST(Lanes, TrajectoriesHaveTheSameBits) {
  for (const Group group : {Group{1, false}, Group{3, true}}) {
    std::vector<std::vector<double>> histories;
    with_every_fusing_target([&] {
      const Torus torus({4, 4, 2});
      Stream stream(1);
      HybridMonteCarlo sampler(torus, {group, {1.5, 2.5}, 0.02, 1.3, 1, {1}}, HybridMonteCarlo::Start::kHot,
                               stream);
      std::vector<double>& own = histories.emplace_back();
      for (int i = 0; i < 5; ++i)
        own.insert(own.end(),
                   {sampler.run_trajectory(Phase::kThermalizing).energy_change, sampler.plaquette()});
    });
    for (const std::vector<double>& own : histories) EXPECT_EQ(own, histories.front());
  }
}

}  // namespace
}  // namespace mdp::internal::hmc
