#include "gauge/hmc/dynamics_kernels.hpp"

#include <algorithm>
#include <cmath>

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/hmc/dynamics_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/hmc/vector_packed-inl.hpp"
#include "gauge/kernels/vector_link_update-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::hmc::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// `value` in the lanes that hold a site, and 0 in the others.
HWY_INLINE Reals on_sites(const Sites& sites, Reals value) {
  return hn::IfThenElseZero(hn::FirstN(kReals, sites.count), value);
}

/// Adds the projection of factor · m on the algebra.
template <std::size_t N>
HWY_NOINLINE void add_projection(bool special, Reals factor, const Matrices<N>& m, double* momenta) {
  const Reals half = factor * all(0.5);
  const Reals mean = trace(m).im * all(special ? 2.0 / N : 0);
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) {
      Complexes twice = {m[i][j].re - m[j][i].re, m[i][j].im + m[j][i].im};
      if (i == j) twice.im = twice.im - mean;
      store_packed(plus(scaled(half, twice), load_packed(momenta, i * N + j)), momenta, i * N + j);
    }
  }
}

/// exp(time · X), from its series to the twelfth order at a fraction of that, which is then squared.
template <std::size_t N>
HWY_NOINLINE Matrices<N> exponential(double time, const double* momenta) {
  constexpr double kLargestNorm = 0.5;  // leaves a remainder of 2·10⁻¹⁴
  constexpr int kMostSquarings = 40;
  constexpr std::size_t kOrder = 12;
  constexpr auto kSeries = [] {
    std::array<double, kOrder + 1> terms{1};
    for (std::size_t k = 1; k <= kOrder; ++k) terms[k] = terms[k - 1] / static_cast<double>(k);
    return terms;
  }();

  Reals squared = all(0);
  for (std::size_t i = 0; i < N * N; ++i) squared = squared + squared_modulus(load_packed(momenta, i));
  // Each link decides for itself, or its rounding would depend on those that share its vector.
  Reals step = all(time);
  Reals halvings = all(0);
  int squarings = 0;
  for (; squarings < kMostSquarings; ++squarings) {
    const Mask is_large = step * step * squared > all(kLargestNorm * kLargestNorm);
    if (hn::AllFalse(kReals, is_large)) break;
    step = hn::IfThenElse(is_large, step * all(0.5), step);
    halvings += hn::IfThenElseZero(is_large, all(1));
  }

  Matrices<N> x;
  for (std::size_t i = 0; i < N * N; ++i) x[i / N][i % N] = scaled(step, load_packed(momenta, i));
  const Matrices<N> square = product(x, x);
  const Matrices<N> cube = product(square, x);
  // Horner's rule in the cube takes three more products, where that in x would take ten.
  Matrices<N> sum;
  for (std::size_t k = kOrder; k > 0; k -= 3) {
    sum = k == kOrder ? diagonal<N>(0) : product(cube, sum);
    if (k == kOrder) add_scaled(kSeries[k], cube, sum);
    add_scaled(kSeries[k - 1], square, sum);
    add_scaled(kSeries[k - 2], x, sum);
    for (std::size_t i = 0; i < N; ++i) sum[i][i].re = sum[i][i].re + all(kSeries[k - 3]);
  }
  for (int done = 0; done < squarings; ++done) {
    const Matrices<N> next = product(sum, sum);
    const Mask is_due = halvings > all(done);
    for (std::size_t i = 0; i < N * N; ++i) {
      Complexes& entry = sum[i / N][i % N];
      entry = {hn::IfThenElse(is_due, next[i / N][i % N].re, entry.re),
               hn::IfThenElse(is_due, next[i / N][i % N].im, entry.im)};
    }
  }
  return sum;
}

template <std::size_t N>
HWY_INLINE Matrices<N> load_matrix(const double* rows) {
  Matrices<N> m;
  for (std::size_t i = 0; i < N * N; ++i) m[i / N][i % N] = load_packed(rows, i);
  return m;
}

template <std::size_t N>
HWY_INLINE void store_matrix(const Matrices<N>& m, double* rows) {
  for (std::size_t i = 0; i < N * N; ++i) store_packed(m[i / N][i % N], rows, i);
}

template <std::size_t N>
HWY_NOINLINE Matrices<N> scaled_adjoint(Reals factor, bool is_adjoint, const Matrices<N>& m) {
  Matrices<N> result;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j)
      result[i][j] = scaled(factor, is_adjoint ? conjugate(m[j][i]) : m[i][j]);
  }
  return result;
}

/// a b†, where a(entry) gives the entries row by row.
template <std::size_t N, class First>
HWY_INLINE Entries<double, N * N> times_adjoint(const First& a, const Entries<double, N * N>& b) {
  Entries<double, N * N> m;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) {
#pragma GCC unroll 4
    for (std::size_t j = 0; j < N; ++j) {
      Complexes sum = times_conjugate(a(i * N), b[j * N]);
#pragma GCC unroll 4
      for (std::size_t k = 1; k < N; ++k) {
        const Complexes x = a(i * N + k);
        const Complexes& y = b[j * N + k];
        sum = {hn::MulAdd(x.im, y.im, hn::MulAdd(x.re, y.re, sum.re)),
               hn::NegMulAdd(x.re, y.im, hn::MulAdd(x.im, y.re, sum.im))};
      }
      m[i * N + j] = sum;
    }
  }
  return m;
}

template <std::size_t N>
struct Dynamics {
  static constexpr std::size_t kNumbers = 2 * N * N;

  /// Calls visit(odd sites, direction, offset) for all links, with their offset in PackedLinks.
  template <class Visit>
  HWY_INLINE static void for_each_link(const Gauge& gauge, const Visit& visit) {
    for_each_vector(gauge.odd.sites, [&](const Sites& y) HWY_ATTR {
      for (Direction direction = 0; direction < gauge.odd.directions; ++direction)
        visit(y, direction, gauge.odd.link_offset(y.position, direction, kNumbers));
    });
  }

  /// The sites of the links that leave `odd` in that direction.
  HWY_INLINE static Sites origins(const Gauge& gauge, const Sites& odd, Direction direction) {
    return orientation(direction) > 0 ? odd : odd.shifted(gauge.torus, direction);
  }

  HWY_INLINE static Reals factors(const Gauge& gauge, const Sites& odd, Direction direction) {
    return hn::Load(kReals, &gauge.factors[gauge.odd.link_offset(odd.position, direction, 1)]);
  }

  HWY_INLINE static void turn(const Gauge& gauge, Direction direction, Complex phase, Matrices<N>& link) {
    if (phase == 1.0 || axis_of(direction) != gauge.torus.time_axis()) return;
    for (std::size_t i = 0; i < N * N; ++i)
      link[i / N][i % N] = times(link[i / N][i % N], Complexes{all(phase.real()), all(phase.imag())});
  }

  static void pack(const Gauge& gauge, const MatrixField& links, PackedLinks& hops) {
    for_each_link(gauge, [&](const Sites& y, Direction direction, std::size_t offset) HWY_ATTR {
      Matrices<N> link = load<N>(links, origins(gauge, y, direction), axis_of(direction));
      turn(gauge, direction, gauge.phase, link);
      store_matrix(scaled_adjoint(factors(gauge, y, direction), orientation(direction) < 0, link),
                   &hops[offset]);
    });
  }

  static void unpack(const Gauge& gauge, const PackedLinks& hops, MatrixField& links) {
    for_each_link(gauge, [&](const Sites& y, Direction direction, std::size_t offset) HWY_ATTR {
      // Another factor mends the sign, and the length is mended next.
      Matrices<N> link = scaled_adjoint(factors(gauge, y, direction), orientation(direction) < 0,
                                        load_matrix<N>(&hops[offset]));
      turn(gauge, direction, std::conj(gauge.phase), link);
      return_to_group(gauge.special, link);
      store(link, links, origins(gauge, y, direction), axis_of(direction));
    });
  }

  static void draw_momenta(const Gauge& gauge, BlockStream& stream, PackedLinks& momenta) {
    std::fill(momenta.begin(), momenta.end(), 0.0);
    for_each_link(gauge, [&](const Sites& x, Direction /*direction*/, std::size_t offset) HWY_ATTR {
      // Each entry of the noise gives a pair of the algebra's components, or on the diagonal one.
      Streams streams(stream, x.position);
      Matrices<N> noise = diagonal<N>(0);
      for (std::size_t i = 0; i < N; ++i) {
        for (std::size_t j = i; j < N; ++j)
          noise[i][j] = scaled(all(i == j ? std::numbers::sqrt2 / 2 : 1), gaussian(streams));
      }
      add_projection(gauge.special, on_sites(x, all(1)), noise, &momenta[offset]);
    });
  }

  /// The hops from the odd sites at `place` by `first`, and on to the far corner of that diagonal.
  HWY_NOINLINE static Entries<double, N * N> half_plaquette(const Gauge& gauge, const PackedLinks& hops,
                                                            std::size_t place, std::size_t diagonal,
                                                            Direction first, Direction second) {
    const double* const near = &hops[gauge.odd.link_offset(place, first, kNumbers)];
    const double* const far = &hops[gauge.odd.link_offset(0, opposite(second), kNumbers)];
    return times_adjoint<N>(
        [&](std::size_t i) HWY_ATTR { return load_packed(near, i); },
        gather<N * N>(gauge.diagonals, place, diagonal, far, kNumbers * gauge.odd.directions));
  }

  /// A plaquette that leaves an odd site by one link returns by another, which sees its adjoint.
  static void kick_by_plaquettes(const Gauge& gauge, const PackedLinks& hops, ByPlane coupling,
                                 PackedLinks& momenta) {
    const std::vector<std::vector<Direction>> paths = diagonal_steps(gauge.torus);
    for (std::size_t place = 0; place < gauge.odd.sites.size(); place += kLanes) {
      std::array<Matrices<N>, kMaxDirections> sums;
      sums.fill(diagonal<N>(0));
      for (std::size_t path = 0; path < paths.size(); ++path) {
        const Direction one = paths[path][0];
        const Direction other = paths[path][1];
        const auto there = half_plaquette(gauge, hops, place, path, one, other);
        const auto plaquette = times_adjoint<N>([&](std::size_t i) HWY_ATTR { return there[i]; },
                                                half_plaquette(gauge, hops, place, path, other, one));
        const double strength =
            axis_of(other) == gauge.torus.time_axis() ? coupling.temporal : coupling.spatial;
#pragma GCC unroll 16
        for (std::size_t i = 0; i < N * N; ++i) {
          sums[one][i / N][i % N] = scale_add(strength, plaquette[i], sums[one][i / N][i % N]);
          sums[other][i / N][i % N] = scale_add(-strength, plaquette[i], sums[other][i / N][i % N]);
        }
      }
      for (Direction direction = 0; direction < gauge.odd.directions; ++direction)
        add_projection(gauge.special, all(0.5), sums[direction],
                       &momenta[gauge.odd.link_offset(place, direction, kNumbers)]);
    }
  }

  /// With χ the solution and ψ = Dχ, the action changes by −2 Re ψ† δD χ.
  static void kick_by_quarks(const Gauge& gauge, const Hopping<double>& hopping, const QuarkField& solution,
                             double time, PackedLinks& momenta) {
    const OddSites& odd = gauge.odd;
    for (std::size_t place = 0; place < odd.sites.size(); place += kLanes) {
      std::array<Entries<double, N>, kMaxDirections> hopped;
      Entries<double, N> psi = no_quarks<N, double>();
      for (Direction direction = 0; direction < odd.directions; ++direction) {
        hopped[direction] = no_quarks<N, double>();
        add_hop<Take::kPlain, N>(&hopping.hops[odd.link_offset(place, direction, kNumbers)],
                                 gather<N>(hopping.neighbours, place, direction, solution.data()),
                                 hopped[direction]);
        for (std::size_t i = 0; i < N; ++i) psi[i] = plus(psi[i], hopped[direction][i]);
      }
      for (Direction direction = 0; direction < odd.directions; ++direction) {
        Matrices<N> outer;
        for (std::size_t i = 0; i < N * N; ++i)
          outer[i / N][i % N] = times_conjugate(hopped[direction][i / N], psi[i % N]);
        add_projection(gauge.special, all(-time), outer,
                       &momenta[odd.link_offset(place, direction, kNumbers)]);
      }
    }
  }

  static void kick_by_pair(const Gauge& gauge, const Hopping<double>& hopping, const HopFactors& factors,
                           const QuarkField& psi, const QuarkField& chi, double time, PackedLinks& momenta) {
    for_each_link(gauge, [&](const Sites& y, Direction direction, std::size_t offset) HWY_ATTR {
      Entries<double, N> hopped = no_quarks<N, double>();
      add_hop<Take::kPlain, N>(&hopping.hops[offset],
                               gather<N>(hopping.neighbours, y.position, direction, chi.data()), hopped);
      Matrices<N> outer;
      for (std::size_t i = 0; i < N * N; ++i)
        outer[i / N][i % N] =
            times_conjugate(hopped[i / N], load_packed(&psi[offset_of(y.position, 2 * N)], i % N));
      add_projection(gauge.special, all(-time * factors[direction]), outer, &momenta[offset]);
    });
  }

  static void drift(const Gauge& gauge, const PackedLinks& momenta, double time, PackedLinks& hops) {
    for_each_link(gauge, [&](const Sites& /*odd*/, Direction /*direction*/, std::size_t offset) HWY_ATTR {
      store_matrix(product(exponential<N>(time, &momenta[offset]), load_matrix<N>(&hops[offset])),
                   &hops[offset]);
    });
  }

  static ByPlane plaquettes(const Gauge& gauge, const MatrixField& u) {
    const Torus& torus = gauge.torus;
    RowSum<double> spatial;
    RowSum<double> temporal;
    for_each_vector(gauge.odd.sites, [&](const Sites& y) HWY_ATTR {
      for (const Sites& x : {y, y.shifted(torus, forward(0))}) {
        for (int nu = 1; nu < torus.dimensions(); ++nu) {
          for (int mu = 0; mu < nu; ++mu) {
            const Reals traces =
                overlap(product(load<N>(u, x, mu), load<N>(u, x.shifted(torus, forward(mu)), nu)),
                        product(load<N>(u, x, nu), load<N>(u, x.shifted(torus, forward(nu)), mu)));
            (nu == torus.time_axis() ? temporal : spatial)[y.position] += on_sites(x, traces);
          }
        }
      }
    });
    return {.spatial = spatial.total(), .temporal = temporal.total()};
  }
};

DynamicsKernels dynamics_kernels_for(int colours) {
  return with_colours(colours, [](auto n) -> DynamicsKernels {
    using Of = Dynamics<n>;
    return {kLanes,
            Of::pack,
            Of::unpack,
            Of::draw_momenta,
            Of::kick_by_plaquettes,
            Of::kick_by_quarks,
            Of::kick_by_pair,
            Of::drift,
            Of::plaquettes};
  });
}

}  // namespace mdp::internal::hmc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::hmc {

HWY_EXPORT(dynamics_kernels_for);

DynamicsKernels dynamics_kernels_for(int colours) {
  return HWY_DYNAMIC_DISPATCH(dynamics_kernels_for)(colours);
}

}  // namespace mdp::internal::hmc
#endif
