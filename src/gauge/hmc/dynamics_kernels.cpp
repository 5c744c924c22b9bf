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
#include "gauge/kernels/vector_staples-inl.hpp"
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
struct Dynamics {
  /// Calls visit(origins, axis, offset) for all links, with their offset in PackedLinks.
  template <class Visit>
  HWY_INLINE static void for_each_link(const Gauge& gauge, const Visit& visit) {
    for_each_vector(gauge.odd.sites, [&](const Sites& y) HWY_ATTR {
      for (Direction direction = 0; direction < gauge.odd.directions; ++direction) {
        visit(origins(gauge.torus, y, direction), axis_of(direction),
              packed_offset<N>(gauge.odd, y.position, direction));
      }
    });
  }

  static void draw_momenta(const Gauge& gauge, BlockStream& stream, PackedLinks& momenta) {
    std::fill(momenta.begin(), momenta.end(), 0.0);
    for_each_link(gauge, [&](const Sites& x, int /*axis*/, std::size_t offset) HWY_ATTR {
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

  static void kick_by_plaquettes(const Gauge& gauge, const MatrixField& links, ByPlane coupling,
                                 PackedLinks& momenta) {
    const int time = gauge.torus.time_axis();
    for_each_link(gauge, [&](const Sites& x, int mu, std::size_t offset) HWY_ATTR {
      const Matrices<N> link = load<N>(links, x, mu);
      const auto kick = [&](double strength, int first, int last) HWY_ATTR {
        add_projection(gauge.special, on_sites(x, all(-strength / 2)),
                       product(link, staples<N>(gauge.torus, links, x, mu, first, last)), &momenta[offset]);
      };
      const bool is_alike = mu == time || coupling.spatial == coupling.temporal;
      kick(coupling.temporal, is_alike ? 0 : time, time + 1);
      if (!is_alike) kick(coupling.spatial, 0, time);
    });
  }

  /// With χ the solution and ψ = Dχ, the action changes by −2 Re ψ† δD χ.
  static void kick_by_quarks(const Gauge& gauge, const PackedLinks& hops, const QuarkField& solution,
                             double time, PackedLinks& momenta) {
    const OddSites& odd = gauge.odd;
    for (std::size_t place = 0; place < odd.sites.size(); place += kLanes) {
      const Quarks<N> psi = hop_to_odd<N>(odd, hops.data(), solution.data(), place);
      for (Direction direction = 0; direction < odd.directions; ++direction) {
        const std::size_t offset = packed_offset<N>(odd, place, direction);
        const Quarks<N> chi = gather<N>(solution.data(), &odd.neighbours[odd.entry(place, direction)]);
        // Both ends of the link, as seen from its origin.
        Quarks<N> far = no_quarks<N>();
        if (orientation(direction) > 0) add_hop<N>(&hops[offset], chi, far);
        if (orientation(direction) < 0) far = hop_back<N>(&hops[offset], psi);
        const Quarks<N>& near = orientation(direction) > 0 ? psi : chi;
        Matrices<N> outer;
        for (std::size_t i = 0; i < N * N; ++i)
          outer[i / N][i % N] = times_conjugate(far[i / N], near[i % N]);
        add_projection(gauge.special, all(-time), outer, &momenta[offset]);
      }
    }
  }

  static void drift(const Gauge& gauge, const PackedLinks& momenta, double time, MatrixField& links) {
    for_each_link(gauge, [&](const Sites& x, int mu, std::size_t offset) HWY_ATTR {
      store(product(exponential<N>(time, &momenta[offset]), load<N>(links, x, mu)), links, x, mu);
    });
  }

  static void unitarise(const Gauge& gauge, MatrixField& links) {
    for_each_link(gauge, [&](const Sites& x, int mu, std::size_t /*offset*/) HWY_ATTR {
      Matrices<N> link = load<N>(links, x, mu);
      return_to_group(gauge.special, link);
      store(link, links, x, mu);
    });
  }

  static double kinetic_energy(const Gauge& gauge, const PackedLinks& momenta) {
    BlockSum sum;
    for_each_link(gauge, [&](const Sites& x, int /*axis*/, std::size_t offset) HWY_ATTR {
      for (std::size_t i = 0; i < N * N; ++i)
        sum[x.position % kBlock / kLanes] += squared_modulus(load_packed(&momenta[offset], i));
    });
    return sum.total();
  }

  static ByPlane plaquettes(const Gauge& gauge, const MatrixField& u) {
    const Torus& torus = gauge.torus;
    BlockSum spatial;
    BlockSum temporal;
    for_each_vector(gauge.odd.sites, [&](const Sites& y) HWY_ATTR {
      for (const Sites& x : {y, y.shifted(torus, forward(0))}) {
        for (int nu = 1; nu < torus.dimensions(); ++nu) {
          for (int mu = 0; mu < nu; ++mu) {
            const Reals traces =
                overlap(product(load<N>(u, x, mu), load<N>(u, x.shifted(torus, forward(mu)), nu)),
                        product(load<N>(u, x, nu), load<N>(u, x.shifted(torus, forward(nu)), mu)));
            (nu == torus.time_axis() ? temporal : spatial)[y.position % kBlock / kLanes] +=
                on_sites(x, traces);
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
    return {Of::draw_momenta, Of::kick_by_plaquettes, Of::kick_by_quarks, Of::drift,
            Of::unitarise,    Of::plaquettes,         Of::kinetic_energy};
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
