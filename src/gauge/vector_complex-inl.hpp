// Complex numbers and random numbers in vector registers. Highway includes this file once for each
// instruction set, hence the guard that toggles.
#if defined(MDP_GAUGE_VECTOR_COMPLEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_COMPLEX_INL
#undef MDP_GAUGE_VECTOR_COMPLEX_INL
#else
#define MDP_GAUGE_VECTOR_COMPLEX_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <numbers>

#include "gauge/u1_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::u1::HWY_NAMESPACE {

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

struct Complexes {
  Reals re;
  Reals im;
};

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
HWY_INLINE Reals squared_modulus(const Complexes& a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

HWY_INLINE Complexes load(const ComplexField& field, int component, std::size_t site) {
  return {hn::LoadU(kReals, field.real(component) + site), hn::LoadU(kReals, field.imag(component) + site)};
}

HWY_INLINE void store(const Complexes& value, ComplexField& field, int component, std::size_t site) {
  hn::StoreU(value.re, kReals, field.real(component) + site);
  hn::StoreU(value.im, kReals, field.imag(component) + site);
}

/// The values at the neighbours of the sites from `site` on. Two loads and a blend are cheaper than a gather.
HWY_INLINE Complexes load(const ComplexField& field, int component, std::size_t site,
                          const Geometry::Shift& shift) {
  const std::array<std::uint8_t, 8> bits = {static_cast<std::uint8_t>(shift.wraps[site / 8] >> (site % 8))};
  const Mask wraps = hn::LoadMaskBits(kReals, bits.data());
  const auto blend = [&](const double* row) HWY_ATTR {
    return hn::IfThenElse(wraps, hn::LoadU(kReals, row + shift.wrapped),
                          hn::LoadU(kReals, row + shift.plain));
  };
  return {blend(field.real(component) + site), blend(field.imag(component) + site)};
}

/// The streams of the sites from `site` on, held in registers while this object lives.
class Streams {
 public:
  HWY_INLINE Streams(BlockStream& block, std::size_t site) : home_(block.state.data() + site % kBlock) {
    for (std::size_t i = 0; i < 4; ++i) state_[i] = hn::LoadU(kWords, home_ + i * kBlock);
  }
  Streams(const Streams&) = delete;
  Streams& operator=(const Streams&) = delete;
  HWY_INLINE ~Streams() {
    for (std::size_t i = 0; i < 4; ++i) hn::StoreU(state_[i], kWords, home_ + i * kBlock);
  }

  HWY_INLINE Words next() {
    auto& [a, b, c, d] = state_;
    const Words result = hn::RotateRight<64 - 23>(a + d) + a;
    const Words shifted = hn::ShiftLeft<17>(b);
    c = hn::Xor(c, a);
    d = hn::Xor(d, b);
    b = hn::Xor(b, c);
    a = hn::Xor(a, d);
    c = hn::Xor(c, shifted);
    d = hn::RotateRight<64 - 45>(d);
    return result;
  }

  /// Advances only the streams in `active`, so that none depends on which others share its vector.
  HWY_INLINE Words next(Mask active) {
    const std::array<Words, 4> before = state_;
    const Words result = next();
    for (std::size_t i = 0; i < 4; ++i)
      state_[i] = hn::IfThenElse(hn::RebindMask(kWords, active), state_[i], before[i]);
    return result;
  }

 private:
  std::uint64_t* home_;
  std::array<Words, 4> state_;
};

/// Uniform on (0, 1], from the highest 52 bits.
HWY_INLINE Reals uniform(Words bits) {
  return all(2) - hn::BitCast(kReals, hn::Or(hn::ShiftRight<12>(bits), hn::BitCast(kWords, all(1))));
}

/// A uniform point on the unit circle.
HWY_INLINE Complexes random_phase(Words bits) {
  const Reals angle = hn::MulAdd(uniform(bits), all(2 * std::numbers::pi), all(-std::numbers::pi));
  return {hn::Cos(kReals, angle), hn::Sin(kReals, angle)};
}

/// Box and Muller's Gaussian, with unit variance in the real and in the imaginary part.
HWY_INLINE Complexes gaussian(Streams& streams) {
  const Reals radius = hn::Sqrt(hn::Abs(all(2) * hn::Log(kReals, uniform(streams.next()))));
  const Complexes phase = random_phase(streams.next());
  return {radius * phase.re, radius * phase.im};
}

}  // namespace mdp::internal::u1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
