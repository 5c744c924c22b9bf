// The time per link of the gauge kernels: U(1) with Q and R beside its plain twin, and four-link SU(3).
#include <benchmark/benchmark.h>

#include "core/instruction_set.hpp"
#include "gauge/kernels/link_kernels.hpp"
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
  state.SetLabel(instruction_set());
}

void scalar_link(benchmark::State& state) {
  const Torus torus = torus_of(state);
  test::ScalarU1 sampler(torus, 1, 1, 1);
  time_sweeps(state, torus, sampler);
}

template <bool Overrelaxes>
struct Su3Sampler {
  explicit Su3Sampler(const Torus& torus)
      : theory(torus, {3, true}, 6), links(torus.volume(), torus.dimensions(), 3, 1) {
    for (int i = 0; i < 10; ++i) kernels.heatbath(theory, stream, links);
  }
  void sweep() { Overrelaxes ? kernels.overrelax(theory, links) : kernels.heatbath(theory, stream, links); }

  Stream seeder{1};
  BlockStream stream{seeder};
  links::Kernels kernels = links::kernels_for(3);
  links::Theory theory;
  MatrixField links;
};

template <bool Overrelaxes>
void su3_link(benchmark::State& state) {
  const Torus torus = torus_of(state);
  Su3Sampler<Overrelaxes> sampler(torus);
  time_sweeps(state, torus, sampler);
}

BENCHMARK(su3_link<false>)->Name("su3_heatbath")->Args({4, 4})->Args({8, 4})->Args({16, 4});
BENCHMARK(su3_link<true>)->Name("su3_overrelaxation")->Args({4, 4})->Args({8, 4})->Args({16, 4});
BENCHMARK(vector_link)->Args({4, 2})->Args({64, 2})->Args({8, 4});
BENCHMARK(scalar_link)->Args({4, 2})->Args({64, 2})->Args({8, 4});

}  // namespace
}  // namespace mdp::internal
