#include "gauge/hmc/dirac_kernels.hpp"

#include <algorithm>
#include <numeric>

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/hmc/dirac_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/hmc/vector_packed-inl.hpp"
#include "gauge/kernels/vector_random-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::hmc::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

// A field has an even number of blocks. Two sums keep the additions from waiting for each other.
double combine(double a, const QuarkField& x, double b, QuarkField& y) {
  const double* const in = x.data();
  double* const out = y.data();
  std::array<Reals, 2> norms = {all(0), all(0)};
  for (std::size_t i = 0, size = x.size(); i < size;) {
#pragma GCC unroll 2
    for (Reals& norm : norms) {
      const Reals sum = hn::MulAdd(all(a), hn::Load(kReals, in + i), all(b) * hn::Load(kReals, out + i));
      hn::Store(sum, kReals, out + i);
      norm = hn::MulAdd(sum, sum, norm);
      i += kLanes;
    }
  }
  return sum_of(norms[0] + norms[1]);
}

double real_overlap(const Numbers& x, const Numbers& y) {
  Reals sum = all(0);
  for (std::size_t i = 0; i < x.size(); i += kLanes)
    sum = hn::MulAdd(hn::Load(kReals, &x[i]), hn::Load(kReals, &y[i]), sum);
  return sum_of(sum);
}

void draw_noise(BlockStream& stream, std::size_t count, QuarkField& noise) {
  for (std::size_t lane = 0; lane < kBlock; lane += kLanes) {
    Streams streams(stream, lane);
    for (std::size_t i = lane; i < noise.size(); i += 2 * kBlock) {
      const Complexes pair = scaled(all(std::numbers::sqrt2 / 2), gaussian(streams));
      hn::Store(pair.re, kReals, &noise[i]);
      hn::Store(pair.im, kReals, &noise[i + kBlock]);
    }
  }
  std::fill(noise.begin() + static_cast<std::ptrdiff_t>(count), noise.end(), 0.0);
}

template <std::size_t N>
struct Staggered {
  static void pack(const Torus& torus, const OddSites& odd, const Numbers& factors, const MatrixField& links,
                   PackedLinks& hops) {
    for_each_vector(odd.sites, [&](const Sites& y) HWY_ATTR {
      for (Direction direction = 0; direction < odd.directions; ++direction) {
        const int axis = axis_of(direction);
        const Matrices<N> link = orientation(direction) > 0
                                     ? load<N>(links, y, axis)
                                     : load_adjoint<N>(links, y.shifted(torus, direction), axis);
        const Reals factor = hn::Load(kReals, &factors[odd.entry(y.position, direction)]);
        double* const hop = &hops[packed_offset<N>(odd, y.position, direction)];
        for (std::size_t i = 0; i < N * N; ++i) store_packed(scaled(factor, link[i / N][i % N]), hop, i);
      }
    });
  }

  HWY_INLINE static void hop_to_even(const OddSites& odd, const double* hops, const Quarks<N>& quarks,
                                     std::size_t place, double* even) {
    const std::uint32_t* neighbours = &odd.neighbours[odd.entry(place, 0)];
    const double* hop = hops + packed_offset<N>(odd, place, 0);
    for (int left = odd.directions; left > 0; --left, neighbours += kBlock, hop += 2 * N * N * kLanes)
      scatter_add<N>(hop_back<N>(hop, quarks), even, neighbours);
  }

  /// D† follows D at each odd site, while its links are still in the cache.
  static double apply(const OddSites& odd, const PackedLinks& hops, double shift, const QuarkField& in,
                      QuarkField& out) {
    const double diagonal = combine(shift, in, 0, out) / shift;
    Reals norm = all(0);
    for (std::size_t place = 0; place < odd.sites.size(); place += kLanes) {
      const Quarks<N> hopped = hop_to_odd<N>(odd, hops.data(), in.data(), place);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < N; ++i) norm = norm + squared_modulus(hopped[i]);
      hop_to_even(odd, hops.data(), hopped, place, out.data());
    }
    return diagonal + sum_of(norm);
  }

  static void add_adjoint(const OddSites& odd, const PackedLinks& hops, const QuarkField& in,
                          QuarkField& out) {
    for (std::size_t place = 0; place < odd.sites.size(); place += kLanes) {
      std::array<std::uint32_t, kLanes> places{};
      std::iota(places.begin(), places.end(), static_cast<std::uint32_t>(place));
      hop_to_even(odd, hops.data(), gather<N>(in.data(), places.data()), place, out.data());
    }
  }
};

DiracKernels dirac_kernels_for(int colours) {
  return with_colours(colours, [](auto n) -> DiracKernels {
    using Of = Staggered<n>;
    return {Of::pack, Of::apply, Of::add_adjoint, combine, real_overlap, draw_noise};
  });
}

}  // namespace mdp::internal::hmc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::hmc {

HWY_EXPORT(dirac_kernels_for);

DiracKernels dirac_kernels_for(int colours) { return HWY_DYNAMIC_DISPATCH(dirac_kernels_for)(colours); }

}  // namespace mdp::internal::hmc
#endif
