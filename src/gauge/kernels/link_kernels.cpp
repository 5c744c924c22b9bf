#include "gauge/kernels/link_kernels.hpp"

#include <algorithm>
#include <cmath>

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/kernels/link_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/kernels/vector_link_update-inl.hpp"
#include "gauge/kernels/vector_staples-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::links::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// The heatbath of U_μ(x) under exp(coupling Re tr U S).
template <std::size_t N>
HWY_NOINLINE void redraw(const Theory& theory, double coupling, const Matrices<N>& s, const Sites& x, int mu,
                         BlockStream& stream, MatrixField& links) {
  Streams streams(stream, x.position);
  Matrices<N> link = load<N>(links, x, mu);
  update_link(s, theory.group.special, Heatbath{coupling, streams}, link);
  return_to_group(theory.group.special, link);
  store(link, links, x, mu);
}

HWY_NOINLINE void fill_with_noise(std::span<Complexes> entries, BlockStream& stream, const Sites& x) {
  Streams streams(stream, x.position);
  for (Complexes& entry : entries) entry = gaussian(streams);
}

/// factor · mean + η
template <std::size_t N>
HWY_NOINLINE Matrices<N> with_noise(double factor, const Matrices<N>& mean, BlockStream& stream,
                                    const Sites& x) {
  Matrices<N> m;
  for (auto& row : m) fill_with_noise(row, stream, x);
  add_scaled(factor, mean, m);
  return m;
}

template <std::size_t N>
HWY_NOINLINE Matrices<N> draw_q(const Theory& theory, const MatrixField& u, const Plane& plane,
                                const Sites& x, BlockStream& stream) {
  const auto [mu, nu] = std::pair(plane.mu, plane.nu);
  Matrices<N> paths = product(load<N>(u, x, mu), load<N>(u, x.shifted(theory.torus, forward(mu)), nu));
  add_product(load<N>(u, x, nu), load<N>(u, x.shifted(theory.torus, forward(nu)), mu), paths);
  return with_noise(std::sqrt(theory.coupling), paths, stream, x);
}

/// One function for each number of colours.
template <std::size_t N>
struct Sweeps {
  static void heatbath(const Theory& theory, BlockStream& stream, MatrixField& links) {
    for (const std::vector<Site>& sites : theory.independent->batches) {
      for (int mu = 0; mu < theory.torus.dimensions(); ++mu) {
        for_each_vector(sites, [&](const Sites& x) HWY_ATTR {
          redraw(theory, theory.coupling, staples<N>(theory.torus, links, x, mu), x, mu, stream, links);
        });
      }
    }
  }

  static void overrelax(const Theory& theory, MatrixField& links) {
    for (const std::vector<Site>& sites : theory.independent->batches) {
      for (int mu = 0; mu < theory.torus.dimensions(); ++mu) {
        for_each_vector(sites, [&](const Sites& x) HWY_ATTR {
          Matrices<N> link = load<N>(links, x, mu);
          update_link(staples<N>(theory.torus, links, x, mu), theory.group.special, Overrelaxation{}, link);
          store(link, links, x, mu);
        });
      }
    }
  }

  static void two_link(const Theory& theory, BlockStream& stream, MatrixField& q, MatrixField& links) {
    const Torus& torus = theory.torus;
    const auto planes = static_cast<int>(theory.planes.size());
    for_each_vector(theory.all->sites, [&](const Sites& x) HWY_ATTR {
      for (int i = 0; i < planes; ++i) store(draw_q<N>(theory, links, theory.planes[i], x, stream), q, x, i);
    });
    // Given q, a link is coupled only to links of other axes.
    for (int mu = 0; mu < torus.dimensions(); ++mu) {
      for_each_vector(theory.all->sites, [&](const Sites& x) HWY_ATTR {
        Matrices<N> sum = diagonal<N>(0);
        for (int i = 0; i < planes; ++i) {
          const Plane& plane = theory.planes[i];
          if (plane.mu != mu && plane.nu != mu) continue;
          const int nu = plane.mu + plane.nu - mu;
          const Sites below = x.shifted(torus, backward(nu));
          add_product(load<N>(links, x.shifted(torus, forward(mu)), nu), load_adjoint<N>(q, x, i), sum);
          add_product(load_adjoint<N>(q, below, i), load<N>(links, below, nu), sum);
        }
        redraw(theory, std::sqrt(theory.coupling), sum, x, mu, stream, links);
      });
    }
  }

  static void draw_sources(const Theory& theory, const MatrixField& links, BlockStream& stream,
                           MatrixField& plaquettes, MatrixField& sources) {
    constexpr int kQ = 2;  // after the two r
    const double root = std::sqrt(theory.coupling);
    std::fill(sources.numbers().begin(), sources.numbers().end(), 0.0);
    for (const Plane& plane : theory.planes) {
      const std::array<int, 2> axes = {plane.mu, plane.nu};
      for_each_vector(theory.all->sites, [&](const Sites& x) HWY_ATTR {
        const Matrices<N> q = draw_q<N>(theory, links, plane, x, stream);
        store(q, plaquettes, x, kQ);
        for (const int side : {0, 1}) {
          Matrices<N> r = with_noise(root, load<N>(links, x, axes[side]), stream, x);
          add_product(q, load_adjoint<N>(links, x.shifted(theory.torus, forward(axes[side])), axes[1 - side]),
                      r);
          store(r, plaquettes, x, side);
        }
      });
      for_each_vector(theory.all->sites, [&](const Sites& x) HWY_ATTR {
        for (const int side : {0, 1}) {
          const Sites below = x.shifted(theory.torus, backward(axes[1 - side]));
          Matrices<N> source = load<N>(sources, x, axes[side]);
          add_scaled(root, load<N>(plaquettes, x, side), source);
          add_product(load_adjoint<N>(plaquettes, below, 1 - side), load<N>(plaquettes, below, kQ), source);
          store(source, sources, x, axes[side]);
        }
      });
    }
  }

  static void draw_links(const Theory& theory, const MatrixField& sources, BlockStream& stream,
                         MatrixField& links) {
    for_each_vector(theory.all->sites, [&](const Sites& x) HWY_ATTR {
      for (int mu = 0; mu < theory.torus.dimensions(); ++mu) {
        redraw(theory, 1, load_adjoint<N>(sources, x, mu), x, mu, stream, links);
      }
    });
  }
};

Kernels kernels_for(int colours) {
  return with_colours(colours, [](auto n) -> Kernels {
    using Of = Sweeps<n>;
    return {Of::heatbath, Of::overrelax, Of::two_link, Of::draw_sources, Of::draw_links};
  });
}

}  // namespace mdp::internal::links::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::links {

HWY_EXPORT(kernels_for);

Kernels kernels_for(int colours) { return HWY_DYNAMIC_DISPATCH(kernels_for)(colours); }

}  // namespace mdp::internal::links
#endif
