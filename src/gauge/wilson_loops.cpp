#include "gauge/wilson_loops.hpp"

#include <numeric>

#include "gauge/plane.hpp"

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/wilson_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/kernels/vector_matrix-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// A sum over sites in an order that does not depend on the width of a vector.
class SiteSum {
 public:
  HWY_INLINE void add(const Sites& x, Reals values) {
    double* const part = parts_.data() + x.position % kBlock;
    hn::StoreU(hn::LoadU(kReals, part) + hn::IfThenElseZero(hn::FirstN(kReals, x.count), values), kReals,
               part);
  }
  [[nodiscard]] double total() const { return std::accumulate(parts_.begin(), parts_.end(), 0.0); }

 private:
  std::array<double, kBlock> parts_{};
};

/// A rectangle is the overlap of two paths to its far corner, and each path extends a shorter one by a link.
template <std::size_t N>
HWY_NOINLINE void add_rectangles(const Torus& torus, const MatrixField& links, const Plane& plane,
                                 const Sites& x, int size, std::vector<SiteSum>& sums) {
  const auto extend = [&](const Matrices<N>& path, bool is_empty, const Sites& end, int axis) HWY_ATTR {
    return is_empty ? load<N>(links, end, axis) : product(path, load<N>(links, end, axis));
  };
  std::array<Matrices<N>, kLargestWilsonLoop + 1> nu_first;
  std::array<Sites, kLargestWilsonLoop + 1> ends;
  ends[0] = x;
  for (int t = 1; t <= size; ++t) {
    nu_first[t] = extend(nu_first[t - 1], t == 1, ends[t - 1], plane.nu);
    ends[t] = ends[t - 1].shifted(torus, forward(plane.nu));
  }
  for (int r = 1; r <= size; ++r) {
    for (int t = 0; t <= size; ++t) {
      nu_first[t] = extend(nu_first[t], t == 0 && r == 1, ends[t], plane.mu);
      ends[t] = ends[t].shifted(torus, forward(plane.mu));
    }
    Matrices<N> mu_first = nu_first[0];
    for (int t = 1; t <= size; ++t) {
      mu_first = extend(mu_first, false, ends[t - 1], plane.nu);
      sums[(r - 1) * size + t - 1].add(x, overlap(mu_first, nu_first[t]));
    }
  }
}

std::vector<double> sum_rectangles(const Torus& torus, std::span<const Site> sites, const MatrixField& links,
                                   int size) {
  const auto add = with_colours(links.colours(), [](auto n) { return &add_rectangles<n>; });
  const std::vector<Plane> planes = planes_of(torus.dimensions());
  std::vector<SiteSum> sums(static_cast<std::size_t>(size) * size);
  for_each_vector(sites, [&](const Sites& x) HWY_ATTR {
    for (const Plane& plane : planes) add(torus, links, plane, x, size, sums);
  });
  std::vector<double> totals(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) totals[i] = sums[i].total();
  return totals;
}

template <std::size_t N>
HWY_NOINLINE Complexes line_trace(const Torus& torus, const MatrixField& links, Sites x) {
  const int time = torus.time_axis();
  Matrices<N> line = load<N>(links, x, time);
  for (int t = 1; t < torus.extent(time); ++t) {
    x = x.shifted(torus, forward(time));
    line = product(line, load<N>(links, x, time));
  }
  return trace(line);
}

Complex sum_lines(const Torus& torus, std::span<const Site> starts, const MatrixField& links) {
  const auto trace_from = with_colours(links.colours(), [](auto n) { return &line_trace<n>; });
  SiteSum re;
  SiteSum im;
  for_each_vector(starts, [&](const Sites& x) HWY_ATTR {
    const Complexes value = trace_from(torus, links, x);
    re.add(x, value.re);
    im.add(x, value.im);
  });
  return {re.total(), im.total()};
}

}  // namespace mdp::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal {

HWY_EXPORT(sum_rectangles);
HWY_EXPORT(sum_lines);

std::vector<std::vector<double>> wilson_loops(const Torus& torus, std::span<const Site> sites,
                                              const MatrixField& links, int size) {
  const std::vector<double> sums = HWY_DYNAMIC_DISPATCH(sum_rectangles)(torus, sites, links, size);
  const double count = static_cast<double>(sites.size()) * torus.dimensions() * (torus.dimensions() - 1);
  std::vector<std::vector<double>> averages(size + 1, std::vector<double>(size + 1, 1));
  for (int r = 0; r < size; ++r) {
    for (int t = 0; t < size; ++t) {
      averages[r + 1][t + 1] = (sums[r * size + t] + sums[t * size + r]) / (count * links.colours());
    }
  }
  return averages;
}

Complex polyakov_loop(const Torus& torus, std::span<const Site> sites, const MatrixField& links) {
  const std::size_t lines = torus.lines();
  return HWY_DYNAMIC_DISPATCH(sum_lines)(torus, sites.first(lines), links) /
         (static_cast<double>(lines) * links.colours());
}

}  // namespace mdp::internal
#endif
