// Packed links and quark fields in vector registers, one odd site in each lane.
#if defined(MDP_HMC_VECTOR_PACKED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_HMC_VECTOR_PACKED_INL
#undef MDP_HMC_VECTOR_PACKED_INL
#else
#define MDP_HMC_VECTOR_PACKED_INL
#endif

#include "gauge/hmc/odd_sites.hpp"
#include "gauge/kernels/vector_matrix-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

template <std::size_t N>
using Quarks = std::array<Complexes, N>;

/// Where the matrices of the odd sites from `place` on begin.
template <std::size_t N>
HWY_INLINE std::size_t packed_offset(const hmc::OddSites& odd, std::size_t place, Direction direction) {
  return 2 * N * N * (place * odd.directions + direction * kLanes);
}

HWY_INLINE Complexes load_packed(const double* matrices, std::size_t entry) {
  return {hn::Load(kReals, matrices + 2 * entry * kLanes),
          hn::Load(kReals, matrices + (2 * entry + 1) * kLanes)};
}

HWY_INLINE void store_packed(const Complexes& value, double* matrices, std::size_t entry) {
  hn::Store(value.re, kReals, matrices + 2 * entry * kLanes);
  hn::Store(value.im, kReals, matrices + (2 * entry + 1) * kLanes);
}

/// The sites of the links that leave `odd` in that direction.
HWY_INLINE Sites origins(const Torus& torus, const Sites& odd, Direction direction) {
  return orientation(direction) > 0 ? odd : odd.shifted(torus, direction);
}

template <std::size_t N>
HWY_INLINE Quarks<N> gather(const double* field, const std::uint32_t* places) {
  std::array<const double*, kLanes> sites;
  for (std::size_t lane = 0; lane < kLanes; ++lane) sites[lane] = field + 2 * N * places[lane];
  Quarks<N> quarks;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) quarks[i] = load_entry(sites, i);
  return quarks;
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void add_entry(const Complexes& value, const std::array<double*, kLanes>& sites,
                          std::size_t entry) {
  sites[0][2 * entry] += hn::GetLane(value.re);
  sites[0][2 * entry + 1] += hn::GetLane(value.im);
}
#else
/// The reverse of load_alternate.
template <class Tag>
HWY_INLINE void add_alternate(Tag tag, hn::Vec<Tag> values, double* const* sites, std::size_t offset) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    hn::StoreU(values + hn::LoadU(tag, sites[0] + offset), tag, sites[0] + offset);
  } else {
    const hn::Half<Tag> half;
    add_alternate(half, hn::LowerHalf(half, values), sites, offset);
    add_alternate(half, hn::UpperHalf(half, values), sites + hn::MaxLanes(half), offset);
  }
}

HWY_INLINE void add_entry(const Complexes& value, const std::array<double*, kLanes>& sites,
                          std::size_t entry) {
  add_alternate(kReals, hn::InterleaveLower(kReals, value.re, value.im), sites.data(), 2 * entry);
  add_alternate(kReals, hn::InterleaveUpper(kReals, value.re, value.im), sites.data() + 1, 2 * entry);
}
#endif

template <std::size_t N>
HWY_INLINE void scatter_add(const Quarks<N>& quarks, double* field, const std::uint32_t* places) {
  std::array<double*, kLanes> sites;
  for (std::size_t lane = 0; lane < kLanes; ++lane) sites[lane] = field + 2 * N * places[lane];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) add_entry(quarks[i], sites, i);
}

template <std::size_t N>
HWY_INLINE Quarks<N> no_quarks() {
  Quarks<N> quarks;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) quarks[i] = {all(0), all(0)};
  return quarks;
}

/// sum += H q
template <std::size_t N>
HWY_INLINE void add_hop(const double* hop, const Quarks<N>& quarks, Quarks<N>& sum) {
#pragma GCC unroll 4
  for (std::size_t j = 0; j < N; ++j) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < N; ++i) sum[i] = times_add(load_packed(hop, i * N + j), quarks[j], sum[i]);
  }
}

/// H† q
template <std::size_t N>
HWY_INLINE Quarks<N> hop_back(const double* hop, const Quarks<N>& quarks) {
  Quarks<N> sum;
#pragma GCC unroll 4
  for (std::size_t j = 0; j < N; ++j) {
    sum[j] = times_conjugate(quarks[0], load_packed(hop, j));
#pragma GCC unroll 4
    for (std::size_t i = 1; i < N; ++i) {
      const Complexes h = load_packed(hop, i * N + j);
      sum[j] = {hn::MulAdd(h.im, quarks[i].im, hn::MulAdd(h.re, quarks[i].re, sum[j].re)),
                hn::NegMulAdd(h.im, quarks[i].re, hn::MulAdd(h.re, quarks[i].im, sum[j].im))};
    }
  }
  return sum;
}

/// D applied to a field on the even sites, at the odd ones from `place` on.
template <std::size_t N>
HWY_INLINE Quarks<N> hop_to_odd(const hmc::OddSites& odd, const double* hops, const double* even,
                                std::size_t place) {
  const std::uint32_t* neighbours = &odd.neighbours[odd.entry(place, 0)];
  const double* hop = hops + packed_offset<N>(odd, place, 0);
  Quarks<N> sum = no_quarks<N>();
  for (int left = odd.directions; left > 0; --left, neighbours += kBlock, hop += 2 * N * N * kLanes)
    add_hop<N>(hop, gather<N>(even, neighbours), sum);
  return sum;
}

inline constexpr std::size_t kVectorsPerBlock = kBlock / kLanes;

/// A sum for each place in a block. Its rounding therefore does not depend on the length of the vectors.
class BlockSum {
 public:
  /// Those of that vector of a block.
  HWY_INLINE Reals& operator[](std::size_t vector) { return parts_[vector]; }

  [[nodiscard]] HWY_INLINE double total() const {
    std::array<double, kBlock> sums{};
    for (std::size_t i = 0; i < kVectorsPerBlock; ++i) hn::StoreU(parts_[i], kReals, &sums[i * kLanes]);
    for (std::size_t half = kBlock / 2; half > 0; half /= 2) {
      for (std::size_t i = 0; i < half; ++i) sums[i] += sums[i + half];
    }
    return sums[0];
  }

 private:
  std::array<Reals, kVectorsPerBlock> parts_{};
};

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
