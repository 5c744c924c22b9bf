// The update of one link U in each lane, under the weight exp(coupling Re tr U S). U is multiplied from the
// left by an element of each SU(2) subgroup in turn (Cabibbo and Marinari), and in U(N) by a phase.
#if defined(MDP_GAUGE_VECTOR_LINK_UPDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_LINK_UPDATE_INL
#undef MDP_GAUGE_VECTOR_LINK_UPDATE_INL
#else
#define MDP_GAUGE_VECTOR_LINK_UPDATE_INL
#endif

#include "gauge/kernels/vector_matrix-inl.hpp"
#include "gauge/kernels/vector_random-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

HWY_INLINE Quaternions times(const Quaternions& x, const Quaternions& y) {
  return {times_add(x.a, y.a, negated(times_conjugate(x.b, y.b))),
          times_add(x.a, y.b, times_conjugate(x.b, y.a))};
}

/// Multiplies the rows i and j by g.
template <std::size_t N>
HWY_NOINLINE void rotate_rows(const Quaternions& HWY_RESTRICT g, std::size_t i, std::size_t j,
                              Matrices<N>& m) {
  const Quaternions lower{negated(conjugate(g.b)), conjugate(g.a)};
  for (std::size_t k = 0; k < N; ++k) {
    const Complexes upper = times_add(g.a, m[i][k], times(g.b, m[j][k]));
    m[j][k] = times_add(lower.a, m[i][k], times(lower.b, m[j][k]));
    m[i][k] = upper;
  }
}

/// Draws each factor from its conditional weight, which keeps detailed balance within its subgroup.
struct Heatbath {
  double coupling;
  Streams& streams;

  /// The subgroup's weight is exp(coupling · length · Re (g peak†).a).
  [[nodiscard]] HWY_NOINLINE Quaternions su2(const Quaternions& peak, Reals length) const {
    return times(heatbath_su2(all(coupling) * length, streams), peak);
  }
  /// The phase's weight is exp(coupling Re g source†).
  [[nodiscard]] HWY_NOINLINE Complexes phase(const Complexes& source) const {
    return heatbath_phase(scaled(all(coupling), source), streams);
  }
};

/// Reflects about the peak of the weight. That keeps the weight and the measure, and is its own inverse.
struct Overrelaxation {
  HWY_INLINE static Quaternions su2(const Quaternions& peak, Reals /*length*/) { return times(peak, peak); }
  HWY_INLINE static Complexes phase(const Complexes& source) {
    const Complexes peak = direction_of(source, inverse_or_zero(hn::Sqrt(squared_modulus(source))));
    return times(peak, peak);
  }
};

/// `move` is a Heatbath or an Overrelaxation.
template <std::size_t N, class Move>
HWY_NOINLINE void update_link(const Matrices<N>& staples, bool special, const Move& move, Matrices<N>& link) {
  Matrices<N> w = product(link, staples);
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = i + 1; j < N; ++j) {
      // Re tr g w sees only the part of the 2 × 2 block that is a multiple of an SU(2) matrix.
      const Complexes a = plus(conjugate(w[i][i]), w[j][j]);
      const Complexes b = plus(conjugate(w[j][i]), negated(w[i][j]));
      const Reals length = hn::Sqrt(squared_modulus(a) + squared_modulus(b));
      const Reals inverse = inverse_or_zero(length);
      const Quaternions g = move.su2({direction_of(a, inverse), scaled(inverse, b)}, length);
      rotate_rows(g, i, j, link);
      rotate_rows(g, i, j, w);
    }
  }
  if (special) return;
  const Complexes phase = move.phase(conjugate(trace(w)));
  for (auto& row : link) {
    for (Complexes& entry : row) entry = times(phase, entry);
  }
}

/// Removes the rounding that has led a link off the group, by Gram and Schmidt.
template <std::size_t N>
HWY_NOINLINE void return_to_group(bool special, Matrices<N>& link) {
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      Complexes along{all(0), all(0)};
      for (std::size_t k = 0; k < N; ++k) along = times_add(link[i][k], conjugate(link[j][k]), along);
      for (std::size_t k = 0; k < N; ++k) link[i][k] = times_add(negated(along), link[j][k], link[i][k]);
    }
    Reals squared = all(0);
    for (const Complexes& entry : link[i]) squared = squared + squared_modulus(entry);
    const Reals inverse = all(1) / hn::Sqrt(squared);
    for (Complexes& entry : link[i]) entry = scaled(inverse, entry);
  }
  if (!special) return;
  const Complexes phase = determinant(link);
  for (Complexes& entry : link[N - 1]) entry = times_conjugate(entry, phase);
}

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
