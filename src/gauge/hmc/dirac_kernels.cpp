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
  std::array<BlockSum, 2> norms;
  for (std::size_t i = 0, size = x.size(); i < size;) {
    for (BlockSum& norm : norms) {
      for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector, i += kLanes) {
        const Reals sum = hn::MulAdd(all(a), hn::Load(kReals, in + i), all(b) * hn::Load(kReals, out + i));
        hn::Store(sum, kReals, out + i);
        norm[vector] = hn::MulAdd(sum, sum, norm[vector]);
      }
    }
  }
  for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector) norms[0][vector] += norms[1][vector];
  return norms[0].total();
}

double real_overlap(const Numbers& x, const Numbers& y) {
  BlockSum sum;
  for (std::size_t i = 0; i < x.size();) {
    for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector, i += kLanes)
      sum[vector] = hn::MulAdd(hn::Load(kReals, &x[i]), hn::Load(kReals, &y[i]), sum[vector]);
  }
  return sum.total();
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

  using Block = std::array<Quarks<N>, kVectorsPerBlock>;

  /// One direction after another for the whole block, so that every even site gets its terms in one order
  /// whatever the length of the vectors.
  HWY_INLINE static void hop_to_even(const OddSites& odd, const double* hops, const Block& quarks,
                                     std::size_t block, double* even) {
    const std::uint32_t* neighbours = &odd.neighbours[odd.entry(block, 0)];
    const double* hop = hops + packed_offset<N>(odd, block, 0);
    const std::size_t next_vector = packed_offset<N>(odd, kLanes, 0);
    for (int left = odd.directions; left > 0; --left, neighbours += kBlock, hop += 2 * N * N * kLanes) {
      for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector)
        scatter_add<N>(hop_back<N>(hop + vector * next_vector, quarks[vector]), even,
                       neighbours + vector * kLanes);
    }
  }

  /// D† follows D at each odd site, while its links are still in the cache.
  static double apply(const OddSites& odd, const PackedLinks& hops, double shift, const QuarkField& in,
                      QuarkField& out) {
    const double diagonal = combine(shift, in, 0, out) / shift;
    BlockSum norm;
    for (std::size_t block = 0; block < odd.sites.size(); block += kBlock) {
      Block hopped;
      for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector) {
        hopped[vector] = hop_to_odd<N>(odd, hops.data(), in.data(), block + vector * kLanes);
        for (std::size_t i = 0; i < N; ++i) norm[vector] += squared_modulus(hopped[vector][i]);
      }
      hop_to_even(odd, hops.data(), hopped, block, out.data());
    }
    return diagonal + norm.total();
  }

  static void add_adjoint(const OddSites& odd, const PackedLinks& hops, const QuarkField& in,
                          QuarkField& out) {
    for (std::size_t block = 0; block < odd.sites.size(); block += kBlock) {
      std::array<std::uint32_t, kBlock> places{};
      std::iota(places.begin(), places.end(), static_cast<std::uint32_t>(block));
      Block quarks;
      for (std::size_t vector = 0; vector < kVectorsPerBlock; ++vector)
        quarks[vector] = gather<N>(in.data(), &places[vector * kLanes]);
      hop_to_even(odd, hops.data(), quarks, block, out.data());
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
