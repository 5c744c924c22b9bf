// The kernels of SingleSolver.
#include <algorithm>
#include <cstring>
#include <utility>

#include "gauge/hmc/single_solver.hpp"

// clang-format off: Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gauge/hmc/single_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "gauge/hmc/vector_packed-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mdp::internal::hmc::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

#if HWY_MAX_BYTES >= 32 && !HWY_HAVE_SCALABLE
template <std::size_t N>
struct SingleStaggered {
  using Tag = hn::FixedTag<float, kSingleWidth>;
  using Colours = hn::Vec<Tag>;
  static constexpr Tag kSite{};
  static constexpr std::size_t kMatrix = 2 * N * N;

  static void pack(const OddSites& odd, const PackedLinks& hops, SingleSolver::Fields& fields) {
    const std::size_t directions = odd.directions;
    for (std::size_t place = 0; place < fields.sites; ++place) {
      for (Direction direction = 0; direction < odd.directions; ++direction) {
        const std::size_t link = place * directions + direction;
        const double* const from =
            &hops[packed_offset<N>(odd, place - place % kLanes, direction) + place % kLanes];
        float* const hop = &fields.to_odd.matrices[link * kMatrix];
        float* const back =
            &fields.to_even.matrices[(fields.to_odd.neighbours[link] * directions + direction) * kMatrix];
#pragma GCC unroll 16
        for (std::size_t entry = 0; entry < N * N; ++entry) {
          const std::size_t transposed = entry % N * N + entry / N;
          back[2 * entry] = hop[2 * transposed] = static_cast<float>(from[2 * entry * kLanes]);
          back[2 * entry + 1] =
              -(hop[2 * transposed + 1] = static_cast<float>(from[(2 * entry + 1) * kLanes]));
        }
      }
    }
  }

  /// Calls term(site) for each, and sums what it returns. Long sums are taken in double precision.
  template <class Term>
  HWY_INLINE static double sum_of_squares(std::size_t sites, const Term& term) {
    constexpr std::size_t kSitesPerSum = 64;
    double total = 0;
    for (std::size_t first = 0; first < sites; first += kSitesPerSum) {
      Colours sum = hn::Zero(kSite);
      for (std::size_t site = first, end = std::min(first + kSitesPerSum, sites); site < end; ++site) {
        const Colours own = term(site);
        sum = hn::MulAdd(own, own, sum);
      }
      std::array<float, kSingleWidth> lanes{};
      hn::StoreU(sum, kSite, lanes.data());
      for (const float lane : lanes) total += lane;
    }
    return total;
  }

  HWY_INLINE static Colours hop(const std::uint32_t* neighbours, const float* matrices, const float* in,
                                std::size_t site, std::size_t directions) {
    // The columns times the quarks, part by part, and times the quarks with their parts exchanged.
    std::array<Colours, 2 * N> sums;
    sums.fill(hn::Zero(kSite));
    for (std::size_t link = site * directions; link < (site + 1) * directions; ++link) {
      const float* const quarks = in + kSingleWidth * neighbours[link];
#pragma GCC unroll 4
      for (std::size_t j = 0; j < N; ++j) {
        const Colours column = hn::LoadU(kSite, matrices + link * kMatrix + 2 * N * j);
        double both = 0;
        std::memcpy(&both, quarks + 2 * j, sizeof both);
        const Colours quark = hn::BitCast(kSite, hn::Set(hn::Repartition<double, Tag>(), both));
        sums[2 * j] = hn::MulAdd(column, quark, sums[2 * j]);
        sums[2 * j + 1] = hn::MulAdd(column, hn::Reverse2(kSite, quark), sums[2 * j + 1]);
      }
    }
#pragma GCC unroll 8
    for (std::size_t j = 2; j < 2 * N; ++j) sums[j % 2] += sums[j];
    const Colours sum =
        hn::OddEven(sums[1] + hn::Reverse2(kSite, sums[1]), sums[0] - hn::Reverse2(kSite, sums[0]));
    return hn::IfThenElseZero(hn::FirstN(kSite, 2 * N), sum);
  }

  static int iterate(float shift, double goal, SingleSolver::Fields& fields) {
    // Far more than the condition numbers that it is given need.
    constexpr int kMostIterations = 5000;
    const std::size_t sites = fields.sites;
    const std::size_t directions = fields.directions;
    const auto at = [](const float* field, std::size_t site)
                        HWY_ATTR { return hn::Load(kSite, field + site * kSingleWidth); };
    const auto put = [](Colours value, float* field, std::size_t site) HWY_ATTR {
      hn::Store(value, kSite, field + site * kSingleWidth);
      return value;
    };
    float* const solution = fields.solution.data();
    float* const residual = fields.residual.data();
    float* const direction = fields.direction.data();
    float* const halfway = fields.halfway.data();
    const std::uint32_t* const odd_neighbours = fields.to_odd.neighbours.data();
    const std::uint32_t* const even_neighbours = fields.to_even.neighbours.data();
    const float* const to_odd = fields.to_odd.matrices.data();
    const float* const to_even = fields.to_even.matrices.data();

    double norm =
        sum_of_squares(sites, [=](std::size_t i) HWY_ATTR { return put(at(residual, i), direction, i); });
    double length = norm;
    int done = 0;
    for (; norm > goal && done < kMostIterations; ++done) {
      const double hopped = sum_of_squares(sites, [=](std::size_t i) HWY_ATTR {
        return put(hop(odd_neighbours, to_odd, direction, i, directions), halfway, i);
      });
      const Colours step = hn::Set(kSite, static_cast<float>(norm / (shift * length + hopped)));
      const double before = std::exchange(
          norm, sum_of_squares(sites, [=](std::size_t i) HWY_ATTR {
            const Colours image = hn::MulAdd(hn::Set(kSite, shift), at(direction, i),
                                             hop(even_neighbours, to_even, halfway, i, directions));
            return put(hn::NegMulAdd(step, image, at(residual, i)), residual, i);
          }));
      const Colours kept = hn::Set(kSite, static_cast<float>(norm / before));
      length = sum_of_squares(sites, [=](std::size_t i) HWY_ATTR {
        put(hn::MulAdd(step, at(direction, i), at(solution, i)), solution, i);
        return put(hn::MulAdd(kept, at(direction, i), at(residual, i)), direction, i);
      });
    }
    return done;
  }
};

SingleSolver::Kernels single_kernels_for(int colours) {
  if (colours == 3) return {SingleStaggered<3>::pack, SingleStaggered<3>::iterate};
  if (colours == 4) return {SingleStaggered<4>::pack, SingleStaggered<4>::iterate};
  return {};
}
#else
SingleSolver::Kernels single_kernels_for(int /*colours*/) { return {}; }
#endif

}  // namespace mdp::internal::hmc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mdp::internal::hmc {

HWY_EXPORT(single_kernels_for);

SingleSolver::Kernels single_kernels_for(int colours) {
  return HWY_DYNAMIC_DISPATCH(single_kernels_for)(colours);
}

}  // namespace mdp::internal::hmc
#endif
