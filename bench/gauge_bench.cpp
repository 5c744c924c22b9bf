// One U(1) Q/R/U sweep, effective links included: the vector kernels against their plain twin.
#include <benchmark/benchmark.h>

#include "gauge/u1_sampler.hpp"
#include "support/scalar_u1.hpp"

namespace mdp::internal {
namespace {

/// The arguments are the extent and the number of dimensions.
Torus torus_of(const benchmark::State& state) {
  return Torus(std::vector<int>(state.range(1), static_cast<int>(state.range(0))));
}

template <class Sampler>
void time_sweeps(benchmark::State& state, const Torus& torus, Sampler& sampler) {
  for (int i = 0; i < 10; ++i) sampler.sweep();
  while (
      state.KeepRunningBatch(static_cast<benchmark::IterationCount>(torus.volume()) * torus.dimensions())) {
    sampler.sweep();
  }
}

void vector_link(benchmark::State& state) {
  const Torus torus = torus_of(state);
  Stream seeder(1);
  U1Sampler sampler(torus, 1, 1, U1Sampler::Start::kRandom, seeder);
  time_sweeps(state, torus, sampler);
  state.SetLabel(u1::instruction_set());
}

void scalar_link(benchmark::State& state) {
  const Torus torus = torus_of(state);
  test::ScalarU1 sampler(torus, 1, 1, 1);
  time_sweeps(state, torus, sampler);
}

BENCHMARK(vector_link)->Args({4, 2})->Args({64, 2})->Args({8, 4});
BENCHMARK(scalar_link)->Args({4, 2})->Args({64, 2})->Args({8, 4});

}  // namespace
}  // namespace mdp::internal
