// Packed links and quark fields in vector registers, one odd site in each lane, in either precision.
#if defined(MDP_HMC_VECTOR_PACKED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_HMC_VECTOR_PACKED_INL
#undef MDP_HMC_VECTOR_PACKED_INL
#else
#define MDP_HMC_VECTOR_PACKED_INL
#endif

#include "gauge/hmc/shuffles.hpp"
#include "gauge/kernels/vector_matrix-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

using hmc::kRow;

template <class Real>
using TagOf = hn::CappedTag<Real, kBlock * sizeof(double) / sizeof(Real)>;
template <class Real>
using VectorOf = hn::Vec<TagOf<Real>>;
template <class Real>
inline constexpr std::size_t kLanesOf = hn::MaxLanes(TagOf<Real>());

/// That many complex numbers of each place in a vector.
template <class Real, std::size_t Count>
using Entries = std::array<ComplexOf<VectorOf<Real>>, Count>;

template <class Real>
HWY_INLINE ComplexOf<VectorOf<Real>> load_packed(const Real* rows, std::size_t entry) {
  const TagOf<Real> tag;
  return {hn::Load(tag, rows + 2 * entry * kRow), hn::Load(tag, rows + (2 * entry + 1) * kRow)};
}

template <class Real>
HWY_INLINE void store_packed(const ComplexOf<VectorOf<Real>>& value, Real* rows, std::size_t entry) {
  const TagOf<Real> tag;
  hn::Store(value.re, tag, rows + 2 * entry * kRow);
  hn::Store(value.im, tag, rows + (2 * entry + 1) * kRow);
}

/// One half of a Shuffles::Pattern.
template <class Real>
class Permutation {
 public:
  using Lane = typename hmc::Shuffles<Real>::Lane;

  HWY_INLINE explicit Permutation(const std::array<Lane, kRow>& lanes)
      : Permutation(hn::LoadU(kLanesTag, lanes.data())) {}

  HWY_INLINE ComplexOf<VectorOf<Real>> operator()(const ComplexOf<VectorOf<Real>>& z) const {
    return {hn::TableLookupLanes(z.re, indices_), hn::TableLookupLanes(z.im, indices_)};
  }
  /// `fresh` in the lanes that the pattern fills.
  [[nodiscard]] HWY_INLINE ComplexOf<VectorOf<Real>> blend(const ComplexOf<VectorOf<Real>>& fresh,
                                                           const ComplexOf<VectorOf<Real>>& old) const {
    return {hn::IfThenElse(is_filled_, fresh.re, old.re), hn::IfThenElse(is_filled_, fresh.im, old.im)};
  }

 private:
  static constexpr TagOf<Real> kTag{};
  static constexpr hn::RebindToSigned<TagOf<Real>> kLanesTag{};
  using Lanes = hn::Vec<hn::RebindToSigned<TagOf<Real>>>;

  HWY_INLINE explicit Permutation(Lanes lanes)
      : indices_(hn::IndicesFromVec(kTag, hn::And(lanes, hn::Set(kLanesTag, kLanesOf<Real> - 1)))),
        is_filled_(hn::RebindMask(kTag, lanes > hn::Set(kLanesTag, -1))) {}

  decltype(hn::IndicesFromVec(kTag, Lanes())) indices_;
  hn::Mask<TagOf<Real>> is_filled_;
};

/// The entries at the end of a path from the odd sites from `place` on. The field has `numbers` for each
/// place, of which `rows` points to the first that is wanted. Lanes without a site get some finite value.
template <std::size_t Count, class Real>
HWY_INLINE Entries<Real, Count> gather(const hmc::Shuffles<Real>& shuffles, std::size_t place,
                                       std::size_t path, const Real* rows, std::size_t numbers = 2 * Count) {
  const auto pieces = shuffles.pieces(place / kLanesOf<Real>, path);
  Entries<Real, Count> entries;
  const Permutation<Real> first(shuffles.pattern(pieces[0]).takes);
  const Real* other = rows + hmc::offset_of(pieces[0].place, numbers);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < Count; ++i) entries[i] = first(load_packed(other, i));
  for (const auto& piece : pieces.subspan(1)) {
    const Permutation<Real> next(shuffles.pattern(piece).takes);
    other = rows + hmc::offset_of(piece.place, numbers);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Count; ++i) entries[i] = next.blend(next(load_packed(other, i)), entries[i]);
  }
  return entries;
}

template <std::size_t Count, class Real>
HWY_INLINE void scatter_add(const Entries<Real, Count>& entries, const hmc::Shuffles<Real>& shuffles,
                            std::size_t place, std::size_t path, Real* field) {
  for (const auto& piece : shuffles.pieces(place / kLanesOf<Real>, path)) {
    const Permutation<Real> back(shuffles.pattern(piece).gives);
    Real* const other = field + hmc::offset_of(piece.place, 2 * Count);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Count; ++i) {
      const auto old = load_packed(other, i);
      const auto more = back(entries[i]);
      store_packed(back.blend({old.re + more.re, old.im + more.im}, old), other, i);
    }
  }
}

template <std::size_t N, class Real>
HWY_INLINE Entries<Real, N> no_quarks() {
  Entries<Real, N> quarks;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) quarks[i] = {hn::Zero(TagOf<Real>()), hn::Zero(TagOf<Real>())};
  return quarks;
}

/// sum += H q, or H† q
template <Take How, std::size_t N, class Real>
HWY_INLINE void add_hop(const Real* hop, const Entries<Real, N>& quarks, Entries<Real, N>& sum) {
#pragma GCC unroll 4
  for (std::size_t j = 0; j < N; ++j) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < N; ++i) {
      const auto h = load_packed(hop, How == Take::kPlain ? i * N + j : j * N + i);
      const auto re = hn::MulAdd(h.re, quarks[j].re, sum[i].re);
      const auto im = hn::MulAdd(h.re, quarks[j].im, sum[i].im);
      if constexpr (How == Take::kPlain) {
        sum[i] = {hn::NegMulAdd(h.im, quarks[j].im, re), hn::MulAdd(h.im, quarks[j].re, im)};
      } else {
        sum[i] = {hn::MulAdd(h.im, quarks[j].im, re), hn::NegMulAdd(h.im, quarks[j].re, im)};
      }
    }
  }
}

/// A sum for each place in a row. Its rounding therefore does not depend on the length of the vectors.
template <class Real>
class RowSum {
 public:
  /// That of the vector which holds that place.
  HWY_INLINE VectorOf<Real>& operator[](std::size_t place) { return parts_[place % kRow / kLanesOf<Real>]; }

  HWY_INLINE void add_square(std::size_t place, VectorOf<Real> value) {
    (*this)[place] = hn::MulAdd(value, value, (*this)[place]);
  }

  [[nodiscard]] HWY_INLINE double total() const {
    std::array<Real, kRow> sums{};
    for (std::size_t i = 0; i < parts_.size(); ++i)
      hn::StoreU(parts_[i], TagOf<Real>(), &sums[i * kLanesOf<Real>]);
    double total = 0;
    for (const Real sum : sums) total += sum;
    return total;
  }

 private:
  std::array<VectorOf<Real>, kRow / kLanesOf<Real>> parts_{};
};

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
