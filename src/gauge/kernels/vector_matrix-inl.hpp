// N × N complex matrices in vector registers, one site in each lane.
#if defined(MDP_GAUGE_VECTOR_MATRIX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MDP_GAUGE_VECTOR_MATRIX_INL
#undef MDP_GAUGE_VECTOR_MATRIX_INL
#else
#define MDP_GAUGE_VECTOR_MATRIX_INL
#endif

#include <algorithm>
#include <array>
#include <span>

#include "core/torus.hpp"
#include "gauge/kernels/vector_complex-inl.hpp"
#include "gauge/matrix_field.hpp"

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::simd::HWY_NAMESPACE {

template <std::size_t N>
using Matrices = std::array<std::array<Complexes, N>, N>;

/// The sites of one vector. Lanes beyond `count` repeat a site, and are neither stored nor summed.
struct Sites {
  std::array<Site, kLanes> lanes;
  std::size_t count;
  std::size_t position;  ///< of the first lane in its list

  [[nodiscard]] Sites shifted(const Torus& torus, Direction direction) const {
    Sites moved = *this;
    for (Site& site : moved.lanes) site = torus.neighbour(site, direction);
    return moved;
  }
};

/// Calls visit(sites) for whole blocks, so that random numbers do not depend on the width of a vector.
template <class Visit>
HWY_INLINE void for_each_vector(std::span<const Site> list, const Visit& visit) {
  for (std::size_t start = 0; start < padded(list.size()); start += kLanes) {
    Sites sites{{}, std::min(kLanes, list.size() - std::min(start, list.size())), start};
    for (std::size_t i = 0; i < kLanes; ++i) sites.lanes[i] = list[std::min(start + i, list.size() - 1)];
    visit(sites);
  }
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Complexes load_entry(const std::array<const double*, kLanes>& matrices, std::size_t entry) {
  return {all(matrices[0][2 * entry]), all(matrices[0][2 * entry + 1])};
}
#else
/// A vector of the complex numbers at `offset` in every second matrix.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_alternate(Tag tag, const double* const* matrices, std::size_t offset) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    return hn::LoadU(tag, matrices[0] + offset);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_alternate(half, matrices + hn::MaxLanes(half), offset),
                       load_alternate(half, matrices, offset));
  }
}

/// Transposing whole complex numbers takes half the loads of a gather, and serves any order of sites.
HWY_INLINE Complexes load_entry(const std::array<const double*, kLanes>& matrices, std::size_t entry) {
  const Reals even = load_alternate(kReals, matrices.data(), 2 * entry);
  const Reals odd = load_alternate(kReals, matrices.data() + 1, 2 * entry);
  return {hn::InterleaveLower(kReals, even, odd), hn::InterleaveUpper(kReals, even, odd)};
}
#endif

enum class Take { kPlain, kAdjoint };

template <std::size_t N, Take How = Take::kPlain>
HWY_NOINLINE Matrices<N> load(const MatrixField& field, const Sites& sites, int component) {
  std::array<const double*, kLanes> matrices;
  for (std::size_t i = 0; i < kLanes; ++i) matrices[i] = field.numbers(sites.lanes[i].index(), component);
  Matrices<N> m;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) {
      m[i][j] = How == Take::kAdjoint ? conjugate(load_entry(matrices, j * N + i))
                                      : load_entry(matrices, i * N + j);
    }
  }
  return m;
}

template <std::size_t N>
HWY_INLINE Matrices<N> load_adjoint(const MatrixField& field, const Sites& sites, int component) {
  return load<N, Take::kAdjoint>(field, sites, component);
}

template <std::size_t N>
HWY_NOINLINE void store(const Matrices<N>& m, MatrixField& field, const Sites& sites, int component) {
  alignas(64) std::array<std::array<double, kLanes>, 2 * N * N> rows;
  for (std::size_t entry = 0; entry < N * N; ++entry) {
    hn::Store(m[entry / N][entry % N].re, kReals, rows[2 * entry].data());
    hn::Store(m[entry / N][entry % N].im, kReals, rows[2 * entry + 1].data());
  }
  for (std::size_t lane = 0; lane < sites.count; ++lane) {
    double* const numbers = field.numbers(sites.lanes[lane].index(), component);
    for (std::size_t i = 0; i < rows.size(); ++i) numbers[i] = rows[i][lane];
  }
}

template <std::size_t N>
HWY_INLINE Matrices<N> diagonal(double value) {
  Matrices<N> m;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) m[i][j] = {all(i == j ? value : 0), all(0)};
  }
  return m;
}

/// sum += a b
template <std::size_t N>
HWY_NOINLINE void add_product(const Matrices<N>& a, const Matrices<N>& b, Matrices<N>& HWY_RESTRICT sum) {
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) {
      for (std::size_t k = 0; k < N; ++k) sum[i][j] = times_add(a[i][k], b[k][j], sum[i][j]);
    }
  }
}

template <std::size_t N>
HWY_NOINLINE Matrices<N> product(const Matrices<N>& a, const Matrices<N>& b) {
  Matrices<N> m;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) {
      Complexes sum = times(a[i][0], b[0][j]);
      for (std::size_t k = 1; k < N; ++k) sum = times_add(a[i][k], b[k][j], sum);
      m[i][j] = sum;
    }
  }
  return m;
}

/// sum += factor a
template <std::size_t N>
HWY_NOINLINE void add_scaled(double factor, const Matrices<N>& a, Matrices<N>& sum) {
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) sum[i][j] = scale_add(factor, a[i][j], sum[i][j]);
  }
}

template <std::size_t N>
HWY_INLINE Complexes trace(const Matrices<N>& m) {
  Complexes sum = m[0][0];
  for (std::size_t i = 1; i < N; ++i) sum = plus(sum, m[i][i]);
  return sum;
}

/// Re tr a b†
template <std::size_t N>
HWY_NOINLINE Reals overlap(const Matrices<N>& a, const Matrices<N>& b) {
  Complexes sum{all(0), all(0)};
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) {
      sum = {hn::MulAdd(a[i][j].re, b[i][j].re, sum.re), hn::MulAdd(a[i][j].im, b[i][j].im, sum.im)};
    }
  }
  return sum.re + sum.im;
}

/// By Laplace's expansion along the first row.
template <std::size_t N>
HWY_NOINLINE Complexes determinant(const Matrices<N>& m) {
  if constexpr (N == 1) {
    return m[0][0];
  } else {
    Complexes sum{all(0), all(0)};
    for (std::size_t column = 0; column < N; ++column) {
      Matrices<N - 1> minor;
      for (std::size_t i = 1; i < N; ++i) {
        for (std::size_t j = 0; j + 1 < N; ++j) minor[i - 1][j] = m[i][j < column ? j : j + 1];
      }
      sum = times_add(column % 2 == 0 ? m[0][column] : negated(m[0][column]), determinant(minor), sum);
    }
    return sum;
  }
}

}  // namespace mdp::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
