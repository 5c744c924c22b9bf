// Random numbers in vector registers: uniform, Gaussian, and the heatbaths of U(1) and SU(2).
#if defined(MDP_GAUGE_VECTOR_RANDOM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_RANDOM_INL
#undef MDP_GAUGE_VECTOR_RANDOM_INL
#else
#define MDP_GAUGE_VECTOR_RANDOM_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "gauge/kernels/block_stream.hpp"
#include "gauge/kernels/vector_complex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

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

/// A phase U with the weight exp Re K†U, by Best and Fisher's rejection from a wrapped Cauchy distribution.
/// With s = (1 + √(1 + 4κ²))/2 their constants reduce to the forms below, which hold at κ = |K| = 0 too.
HWY_INLINE Complexes heatbath_phase(const Complexes& source, Streams& streams) {
  const Reals kappa = hn::Sqrt(squared_modulus(source));
  const Reals s = all(0.5) + hn::Sqrt(hn::MulAdd(kappa, kappa, all(0.25)));
  const Reals q = kappa / s;
  Complexes chosen{all(1), all(0)};
  for (Mask pending = hn::FirstN(kReals, kLanes); !hn::AllFalse(kReals, pending);) {
    const Words bits = streams.next(pending);
    const Complexes phase = random_phase(hn::ShiftLeft<32>(bits));
    const Reals c = all(1) / hn::MulAdd(q, phase.re, all(1));
    const Mask accepted = hn::And(pending, uniform(bits) <= c * hn::Exp(kReals, all(1) - c));
    chosen = {hn::IfThenElse(accepted, c * (q + phase.re), chosen.re),
              hn::IfThenElse(accepted, c * phase.im, chosen.im)};
    pending = hn::AndNot(accepted, pending);
  }
  return times(direction_of(source, inverse_or_zero(kappa)), {chosen.re, chosen.im / hn::Sqrt(s)});
}

/// The matrix with the rows (a, b) and (−b†, a†).
struct Quaternions {
  Complexes a;
  Complexes b;
};

/// An element of SU(2) with the weight exp(κ Re a). Wood's rejection is the same on the 3-sphere as Best and
/// Fisher's on the circle, with the test cubed. It accepts two thirds or more at every κ.
HWY_INLINE Quaternions heatbath_su2(Reals kappa, Streams& streams) {
  const Reals s = all(1.5) + hn::Sqrt(hn::MulAdd(kappa, kappa, all(2.25)));
  const Reals q = kappa / s;
  Reals chosen = all(0);
  for (Mask pending = hn::FirstN(kReals, kLanes); !hn::AllFalse(kReals, pending);) {
    // One coordinate of a uniform point is distributed alike on the 3-sphere and in the disc.
    const Words bits = streams.next(pending);
    const Reals t = hn::Sqrt(uniform(bits)) * random_phase(hn::ShiftLeft<32>(bits)).re;
    const Reals c = all(1) / hn::MulAdd(q, t, all(1));
    const Reals test = c * hn::Exp(kReals, all(1) - c);
    const Mask accepted = hn::And(pending, uniform(streams.next(pending)) <= test * test * test);
    chosen = hn::IfThenElse(accepted, t, chosen);
    pending = hn::AndNot(accepted, pending);
  }
  const auto sine = [](Reals cosine)
                        HWY_ATTR { return hn::Sqrt(hn::Abs(hn::NegMulAdd(cosine, cosine, all(1)))); };
  const Reals c = all(1) / hn::MulAdd(q, chosen, all(1));
  const Reals radius = c * sine(chosen) * hn::Sqrt(all(3) / s);
  const Words bits = streams.next();
  const Reals height = hn::MulAdd(all(2), uniform(bits), all(-1));
  return {{c * (q + chosen), radius * height},
          scaled(radius * sine(height), random_phase(hn::ShiftLeft<32>(bits)))};
}

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
