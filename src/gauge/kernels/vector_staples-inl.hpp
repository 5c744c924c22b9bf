// The staples of one link in each lane.
#if defined(MDP_GAUGE_VECTOR_STAPLES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_STAPLES_INL
#undef MDP_GAUGE_VECTOR_STAPLES_INL
#else
#define MDP_GAUGE_VECTOR_STAPLES_INL
#endif

#include "gauge/kernels/vector_matrix-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

/// The S with which Re tr U_μ(x) S is the sum of the link's plaquettes.
template <std::size_t N>
HWY_NOINLINE Matrices<N> staples(const Torus& torus, const MatrixField& u, const Sites& x, int mu) {
  Matrices<N> sum = diagonal<N>(0);
  const Sites ahead = x.shifted(torus, forward(mu));
  for (int nu = 0; nu < torus.dimensions(); ++nu) {
    if (nu == mu) continue;
    const Sites above = x.shifted(torus, forward(nu));
    const Sites below = x.shifted(torus, backward(nu));
    const Sites ahead_below = ahead.shifted(torus, backward(nu));
    add_product(product(load<N>(u, ahead, nu), load_adjoint<N>(u, above, mu)), load_adjoint<N>(u, x, nu),
                sum);
    add_product(product(load_adjoint<N>(u, ahead_below, nu), load_adjoint<N>(u, below, mu)),
                load<N>(u, below, nu), sum);
  }
  return sum;
}

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
