#include "gauge/kernels/u1_kernels.hpp"

#include <cmath>

#include "core/shared_geometry.hpp"
#include "gauge/kernels/bessel_ratio.hpp"

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/kernels/u1_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/kernels/vector_random-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::u1::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE Complexes load(const ComplexField& field, int component, std::size_t site) {
  return {hn::LoadU(kReals, field.real(component) + site), hn::LoadU(kReals, field.imag(component) + site)};
}

HWY_INLINE void store(const Complexes& value, ComplexField& field, int component, std::size_t site) {
  hn::StoreU(value.re, kReals, field.real(component) + site);
  hn::StoreU(value.im, kReals, field.imag(component) + site);
}

/// The values at the neighbours of the sites from `site` on. Two loads and a blend are cheaper than a gather.
HWY_INLINE Complexes load(const ComplexField& field, int component, std::size_t site, const Shift& shift) {
  const std::array<std::uint8_t, 8> bits = {static_cast<std::uint8_t>(shift.wraps[site / 8] >> (site % 8))};
  const Mask wraps = hn::LoadMaskBits(kReals, bits.data());
  const auto blend = [&](const double* row) HWY_ATTR {
    return hn::IfThenElse(wraps, hn::LoadU(kReals, row + shift.wrapped),
                          hn::LoadU(kReals, row + shift.plain));
  };
  return {blend(field.real(component) + site), blend(field.imag(component) + site)};
}

void draw_links(const Geometry& geometry, const ComplexField& sources, BlockStream& stream,
                ComplexField& links) {
  for (int axis = 0; axis < geometry.dimensions; ++axis) {
    for (std::size_t x = 0; x < links.row_length(); x += kLanes) {
      Streams streams(stream, x);
      store(heatbath_phase(load(sources, axis, x), streams), links, axis, x);
    }
  }
}

void draw_auxiliaries(const Geometry& geometry, const ComplexField& links, BlockStream& stream,
                      ComplexField& auxiliaries) {
  for (const Plane& plane : geometry.planes) {
    for (std::size_t x = 0; x < links.row_length(); x += kLanes) {
      const Complexes near_mu = load(links, plane.mu, x);
      const Complexes near_nu = load(links, plane.nu, x);
      const Complexes far_nu = load(links, plane.nu, x, geometry.shift(forward(plane.mu)));
      const Complexes far_mu = load(links, plane.mu, x, geometry.shift(forward(plane.nu)));
      Streams streams(stream, x);
      const Complexes paths = plus(times(near_mu, far_nu), times(near_nu, far_mu));
      const Complexes q = scale_add(geometry.root_beta, paths, gaussian(streams));
      const auto draw_r = [&](const Complexes& near, const Complexes& far) HWY_ATTR {
        return scale_add(geometry.far, times_conjugate(q, far),
                         scale_add(geometry.near, near, gaussian(streams)));
      };
      store(q, auxiliaries, plane.q, x);
      store(draw_r(near_mu, far_nu), auxiliaries, plane.r_mu, x);
      store(draw_r(near_nu, far_mu), auxiliaries, plane.r_nu, x);
    }
  }
}

void sum_sources(const Geometry& geometry, const ComplexField& auxiliaries, ComplexField& sources) {
  for (int axis = 0; axis < geometry.dimensions; ++axis) {
    for (std::size_t x = 0; x < sources.row_length(); x += kLanes) {
      Complexes source{all(0), all(0)};
      for (const Plane& plane : geometry.planes) {
        if (plane.mu != axis && plane.nu != axis) continue;
        const bool first = plane.mu == axis;
        const Shift& back = geometry.shift(backward(first ? plane.nu : plane.mu));
        const Complexes folded = times_conjugate(load(auxiliaries, plane.q, x, back),
                                                 load(auxiliaries, first ? plane.r_nu : plane.r_mu, x, back));
        source = scale_add(geometry.near, load(auxiliaries, first ? plane.r_mu : plane.r_nu, x), source);
        source = scale_add(geometry.far, folded, source);
      }
      store(source, sources, axis, x);
    }
  }
}

template <std::size_t Terms>
HWY_INLINE Reals polynomial(const std::array<double, Terms>& coefficients, Reals x) {
  Reals sum = all(0);
  for (const double coefficient : coefficients) sum = hn::MulAdd(sum, x, all(coefficient));
  return sum;
}

void average_links(const Geometry& geometry, const ComplexField& sources, ComplexField& effective) {
  const Reals crossover = all(bessel::kCrossover * bessel::kCrossover);
  for (int axis = 0; axis < geometry.dimensions; ++axis) {
    for (std::size_t x = 0; x < sources.row_length(); x += kLanes) {
      const Complexes source = load(sources, axis, x);
      const Reals squared = squared_modulus(source);
      const Reals small = hn::Min(squared, crossover);
      Reals ratio =
          polynomial(bessel::kFraction.numerator, small) / polynomial(bessel::kFraction.denominator, small);
      if (const Mask large = squared > crossover; !hn::AllFalse(kReals, large)) {
        const Reals inverse = all(1) / hn::Sqrt(hn::Max(squared, crossover));
        ratio = hn::IfThenElse(large, polynomial(bessel::kAsymptotic, inverse) * inverse, ratio);
      }
      store({ratio * source.re, ratio * source.im}, effective, axis, x);
    }
  }
}

}  // namespace mdp::internal::u1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::u1 {

HWY_EXPORT(draw_links);
HWY_EXPORT(draw_auxiliaries);
HWY_EXPORT(sum_sources);
HWY_EXPORT(average_links);

void draw_links(const Geometry& geometry, const ComplexField& sources, BlockStream& stream,
                ComplexField& links) {
  HWY_DYNAMIC_DISPATCH(draw_links)(geometry, sources, stream, links);
}

void draw_auxiliaries(const Geometry& geometry, const ComplexField& links, BlockStream& stream,
                      ComplexField& auxiliaries) {
  HWY_DYNAMIC_DISPATCH(draw_auxiliaries)(geometry, links, stream, auxiliaries);
}

void sum_sources(const Geometry& geometry, const ComplexField& auxiliaries, ComplexField& sources) {
  HWY_DYNAMIC_DISPATCH(sum_sources)(geometry, auxiliaries, sources);
}

void average_links(const Geometry& geometry, const ComplexField& sources, ComplexField& effective) {
  HWY_DYNAMIC_DISPATCH(average_links)(geometry, sources, effective);
}

Geometry::Geometry(const Torus& torus, double beta, double balance)
    : dimensions(torus.dimensions()),
      planes(planes_of(dimensions)),
      shifts(shared_geometry<Shifts>(torus.extents())),
      root_beta(std::sqrt(beta)),
      far(balance),
      near(balance > 0 ? root_beta / balance : 0) {}

Shifts::Shifts(const Torus& torus) {
  for (Direction direction = 0; direction < torus.directions(); ++direction) {
    Shift& shift = by_direction[direction];
    shift.plain = orientation(direction) * static_cast<std::ptrdiff_t>(torus.stride(axis_of(direction)));
    shift.wrapped = shift.plain * (1 - torus.extent(axis_of(direction)));
    shift.wraps.resize(padded(torus.volume()) / 8);
    torus.for_each_site([&](Site site) {
      if (torus.wraps(site, direction)) shift.wraps[site.index() / 8] |= 1U << (site.index() % 8);
    });
  }
}

}  // namespace mdp::internal::u1
#endif
