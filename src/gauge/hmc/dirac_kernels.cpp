#include "gauge/hmc/dirac_kernels.hpp"

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/hmc/dirac_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/hmc/vector_packed-inl.hpp"
#include "gauge/kernels/vector_random-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::hmc::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// The sum of the squares of what value(i) returns for the vectors of a field of that size. Real and
/// imaginary parts have a sum each, which keeps the additions from waiting for each other.
template <class Real, class Value>
HWY_INLINE double sum_of_squares(std::size_t size, const Value& value) {
  std::array<RowSum<Real>, 2> sums;
  for (std::size_t i = 0; i < size;) {
#pragma GCC unroll 2
    for (RowSum<Real>& sum : sums) {
#pragma GCC unroll 4
      for (std::size_t place = 0; place < kRow; place += kLanesOf<Real>, i += kLanesOf<Real>)
        sum.add_square(place, value(i));
    }
  }
  return sums[0].total() + sums[1].total();
}

template <class Real>
double combine(double a, const Rows<Real>& x, double b, Rows<Real>& y) {
  const TagOf<Real> tag;
  const auto of_x = hn::Set(tag, static_cast<Real>(a));
  const auto of_y = hn::Set(tag, static_cast<Real>(b));
  return sum_of_squares<Real>(x.size(), [&, in = x.data(), out = y.data()](std::size_t i) HWY_ATTR {
    const auto sum = hn::MulAdd(of_x, hn::Load(tag, in + i), of_y * hn::Load(tag, out + i));
    hn::Store(sum, tag, out + i);
    return sum;
  });
}

template <class Real>
double turn(double step, double memory, double shift, Krylov<Real>& fields) {
  const TagOf<Real> tag;
  const auto steps = hn::Set(tag, static_cast<Real>(step));
  const auto memories = hn::Set(tag, static_cast<Real>(memory));
  const auto shifts = hn::Set(tag, static_cast<Real>(shift));
  Real* const solution = fields.solution.data();
  const Real* const residual = fields.residual.data();
  Real* const direction = fields.direction.data();
  Real* const image = fields.image.data();
  return sum_of_squares<Real>(fields.solution.size(), [&](std::size_t i) HWY_ATTR {
    const auto last = hn::Load(tag, direction + i);
    const auto next = hn::MulAdd(memories, last, hn::Load(tag, residual + i));
    hn::Store(hn::MulAdd(steps, last, hn::Load(tag, solution + i)), tag, solution + i);
    hn::Store(next, tag, direction + i);
    hn::Store(shifts * next, tag, image + i);
    return next;
  });
}

double real_overlap(const QuarkField& x, const QuarkField& y) {
  RowSum<double> sum;
  for (std::size_t i = 0; i < x.size(); i += kLanes)
    sum[i] = hn::MulAdd(hn::Load(kReals, &x[i]), hn::Load(kReals, &y[i]), sum[i]);
  return sum.total();
}

template <std::size_t N, class Real>
struct Staggered {
  static constexpr std::size_t kStep = kLanesOf<Real>;
  using Row = std::array<Entries<Real, N>, kRow / kStep>;

  /// One direction after another for the whole row, so that every even site gets its terms in one order
  /// whatever the length of the vectors.
  HWY_INLINE static void hop_to_even(const Hopping<Real>& hopping, const Row& quarks, std::size_t first,
                                     Real* even) {
    const Real* hops = &hopping.hops[hopping.odd.link_offset(first, 0, 2 * N * N)];
    const int directions = hopping.odd.directions;
    for (Direction direction = 0; direction < directions; ++direction, hops += 2 * N * N * kRow) {
      for (std::size_t place = 0; place < kRow; place += kStep) {
        Entries<Real, N> back = no_quarks<N, Real>();
        add_hop<Take::kAdjoint, N>(hops + place, quarks[place / kStep], back);
        scatter_add<N>(back, hopping.neighbours, first + place, direction, even);
      }
    }
  }

  /// D† follows D at each odd site, while its links are still in the nearest cache.
  static double hop_twice(const Hopping<Real>& hopping, const Rows<Real>& in, bool backwards,
                          Rows<Real>& out) {
    RowSum<Real> norm;
    const std::size_t places = hopping.odd.places();
    const int directions = hopping.odd.directions;
    for (std::size_t done = 0; done < places; done += kRow) {
      const std::size_t first = backwards ? places - kRow - done : done;
      Row hopped;
      for (std::size_t place = 0; place < kRow; place += kStep) {
        const Real* hops = &hopping.hops[hopping.odd.link_offset(first + place, 0, 2 * N * N)];
        Entries<Real, N> sum = no_quarks<N, Real>();
        for (Direction direction = 0; direction < directions; ++direction, hops += 2 * N * N * kRow)
          add_hop<Take::kPlain, N>(hops, gather<N>(hopping.neighbours, first + place, direction, in.data()),
                                   sum);
#pragma GCC unroll 4
        for (std::size_t i = 0; i < N; ++i) {
          norm.add_square(place, sum[i].re);
          norm.add_square(place, sum[i].im);
          hopped[place / kStep][i] = sum[i];
        }
      }
      hop_to_even(hopping, hopped, first, out.data());
    }
    return norm.total();
  }

  static DiracKernels<Real> kernels() { return {kStep, hop_twice, combine<Real>, turn<Real>}; }
};

template <std::size_t N>
HWY_INLINE Entries<double, N> times_factor(double factor, Entries<double, N> quarks) {
  for (Complexes& entry : quarks) entry = scaled(all(factor), entry);
  return quarks;
}

template <std::size_t N>
HWY_INLINE Entries<double, N> load_quarks(const QuarkField& field, std::size_t place) {
  Entries<double, N> quarks;
  for (std::size_t i = 0; i < N; ++i) quarks[i] = load_packed(&field[offset_of(place, 2 * N)], i);
  return quarks;
}

template <std::size_t N>
void add_plain(const Hopping<double>& hopping, const HopFactors& factors, const QuarkField& in,
               QuarkField& out) {
  for (std::size_t place = 0; place < hopping.odd.places(); place += kLanes) {
    Entries<double, N> sum = load_quarks<N>(out, place);
    for (Direction direction = 0; direction < hopping.odd.directions; ++direction) {
      add_hop<Take::kPlain, N>(
          &hopping.hops[hopping.odd.link_offset(place, direction, 2 * N * N)],
          times_factor<N>(factors[direction], gather<N>(hopping.neighbours, place, direction, in.data())),
          sum);
    }
    for (std::size_t i = 0; i < N; ++i) store_packed(sum[i], &out[offset_of(place, 2 * N)], i);
  }
}

/// In the order of hop_to_even.
template <std::size_t N>
void add_adjoint(const Hopping<double>& hopping, const HopFactors& factors, const QuarkField& in,
                 QuarkField& out) {
  for (std::size_t first = 0; first < hopping.odd.places(); first += kRow) {
    for (Direction direction = 0; direction < hopping.odd.directions; ++direction) {
      for (std::size_t place = first; place < first + kRow; place += kLanes) {
        Entries<double, N> back = no_quarks<N, double>();
        add_hop<Take::kAdjoint, N>(&hopping.hops[hopping.odd.link_offset(place, direction, 2 * N * N)],
                                   times_factor<N>(factors[direction], load_quarks<N>(in, place)), back);
        scatter_add<N>(back, hopping.neighbours, place, direction, out.data());
      }
    }
  }
}

void draw_noise(const OddSites& odd, BlockStream& stream, QuarkField& noise) {
  const std::size_t numbers = noise.size() / odd.places();
  for (std::size_t place = 0; place < odd.places(); place += kLanes) {
    Streams streams(stream, place);
    const Mask has_site = hn::FirstN(kReals, odd.sites.size() - std::min(place, odd.sites.size()));
    const Reals size = hn::IfThenElseZero(has_site, all(std::numbers::sqrt2 / 2));
    for (std::size_t i = 0; i < numbers / 2; ++i)
      store_packed(scaled(size, gaussian(streams)), &noise[offset_of(place, numbers)], i);
  }
}

StaggeredKernels staggered_kernels_for(int colours) {
  return with_colours(colours, [](auto n) -> StaggeredKernels {
    return {{add_plain<n>, add_adjoint<n>, real_overlap, draw_noise},
            Staggered<n, double>::kernels(),
            Staggered<n, float>::kernels()};
  });
}

}  // namespace mdp::internal::hmc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::hmc {

HWY_EXPORT(staggered_kernels_for);

StaggeredKernels staggered_kernels_for(int colours) {
  return HWY_DYNAMIC_DISPATCH(staggered_kernels_for)(colours);
}

}  // namespace mdp::internal::hmc
#endif
