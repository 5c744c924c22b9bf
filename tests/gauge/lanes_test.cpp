// Hybrid Monte Carlo gives the same bits whatever the length of the vectors, if products and sums are fused.
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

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
TEST(Lanes, SumsAreTakenByThePlaceInARow) {
  Stream stream(1);
  for (int trial = 0; trial < 20; ++trial) {
    QuarkField x(40 * kRow);
    for (double& number : x) number = stream.uniform();
    std::array<double, kRow> sums{};
    for (std::size_t i = 0; i < x.size(); ++i) sums[i % kRow] = std::fma(x[i], x[i], sums[i % kRow]);
    const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
    with_every_fusing_target([&] { EXPECT_EQ(staggered_kernels_for(1).overlap(x, x), total); });
  }
}

// The odd sites fill a row and a half. The first heatbaths need them to fill whole blocks.
TEST(Lanes, TrajectoriesHaveTheSameBits) {
  for (const Group group : {Group{1, false}, Group{3, true}}) {
    std::vector<std::vector<double>> histories;
    with_every_fusing_target([&] {
      const Torus torus({4, 6, 2});
      Stream stream(1);
      HybridMonteCarlo sampler(torus, {group, {1.5, 2.5}, 0.02, 1.3, 1, {1}}, HybridMonteCarlo::Start::kHot,
                               stream);
      std::vector<double>& own = histories.emplace_back();
      for (int i = 0; i < 5; ++i)
        own.insert(own.end(), {sampler.run_trajectory(Phase::kThermalizing).energy_change,
                               sampler.plaquettes().temporal});
    });
    for (const std::vector<double>& own : histories) EXPECT_EQ(own, histories.front());
  }
}

}  // namespace
}  // namespace mdp::internal::hmc
