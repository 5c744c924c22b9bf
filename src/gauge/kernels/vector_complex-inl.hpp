// Complex numbers in vector registers. Highway includes this file once for each
// instruction set, hence the guard that toggles.
#if defined(MDP_GAUGE_VECTOR_COMPLEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_COMPLEX_INL
#undef MDP_GAUGE_VECTOR_COMPLEX_INL
#else
#define MDP_GAUGE_VECTOR_COMPLEX_INL
#endif

#include <hwy/highway.h>

#include "gauge/complex_field.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Highway's vectors cannot be members where their length is unknown when compiling, so the build leaves
// out the scalable instruction sets.
constexpr hn::CappedTag<double, kBlock> kReals;
constexpr hn::RebindToUnsigned<decltype(kReals)> kWords;
constexpr std::size_t kLanes = hn::MaxLanes(kReals);
using Reals = hn::Vec<decltype(kReals)>;
using Words = hn::Vec<decltype(kWords)>;
using Mask = hn::Mask<decltype(kReals)>;

HWY_INLINE Reals all(double value) { return hn::Set(kReals, value); }

template <class Vector>
struct ComplexOf {
  Vector re;
  Vector im;
};
using Complexes = ComplexOf<Reals>;

HWY_INLINE Complexes plus(const Complexes& a, const Complexes& b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complexes times(const Complexes& a, const Complexes& b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
/// a b†
HWY_INLINE Complexes times_conjugate(const Complexes& a, const Complexes& b) {
  return {hn::MulAdd(a.im, b.im, a.re * b.re), hn::NegMulAdd(a.re, b.im, a.im * b.re)};
}
/// factor a + b
HWY_INLINE Complexes scale_add(double factor, const Complexes& a, const Complexes& b) {
  return {hn::MulAdd(all(factor), a.re, b.re), hn::MulAdd(all(factor), a.im, b.im)};
}
HWY_INLINE Complexes scaled(Reals factor, const Complexes& a) { return {factor * a.re, factor * a.im}; }
HWY_INLINE Complexes conjugate(const Complexes& a) { return {a.re, hn::Neg(a.im)}; }
HWY_INLINE Complexes negated(const Complexes& a) { return {hn::Neg(a.re), hn::Neg(a.im)}; }
/// a b + c
HWY_INLINE Complexes times_add(const Complexes& a, const Complexes& b, const Complexes& c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}
HWY_INLINE Reals squared_modulus(const Complexes& a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

/// 1/length, or 0 where a source is too short to have a direction.
HWY_INLINE Reals inverse_or_zero(Reals length) {
  return hn::IfThenZeroElse(length < all(1e-100), all(1) / hn::Max(length, all(1e-100)));
}

/// z/|z| from z and inverse_or_zero(|z|); 1 where z has no direction.
HWY_INLINE Complexes direction_of(const Complexes& z, Reals inverse) {
  return {hn::IfThenElse(inverse == all(0), all(1), z.re * inverse), z.im * inverse};
}

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
