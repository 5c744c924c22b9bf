#pragma once

#include <vector>

#include "chain/measure.hpp"
#include "core/measured_sizes.hpp"
#include "gauge/colour_matrix.hpp"

// What the key "measure" asks of the links alone. These cost little beside a trajectory.
namespace mdp::internal {

/// The product of that many links forward from a site.
inline ColourMatrix straight_line(const Torus& torus, const MatrixField& links, Site site, int axis,
                                  int steps) {
  ColourMatrix line = matrix_at(links, {site.index(), axis});
  while (--steps > 0) {
    site = torus.neighbour(site, forward(axis));
    line = (line.lazyProduct(matrix_at(links, {site.index(), axis}))).eval();
  }
  return line;
}

class TemporalWilsonLoops final : public Measure {
 public:
  TemporalWilsonLoops(const Torus& torus, const MatrixField& links, const Parameters& point,
                      Measurements& record)
      : torus_(torus), links_(links), along_(point) {
    const WilsonSides sides(point);
    for (int r = 1; r <= sides.in_space; ++r) {
      for (int t = 1; t <= sides.in_time; ++t)
        loops_.push_back({r, t, &record.declare(wilson_name(r, t), Weighting::kPlain)});
    }
  }

  void take(int /*sign*/) override {
    const int time = torus_.time_axis();
    const auto two_sides = [&](Site site, int first, int steps, int second, int more) -> ColourMatrix {
      return straight_line(torus_, links_, site, first, steps)
          .lazyProduct(straight_line(torus_, links_, torus_.shifted(site, first, steps), second, more));
    };
    for (const Rectangle& loop : loops_) {
      double sum = 0;
      torus_.for_each_site([&](Site site) {
        for (const int axis : along_.axes)
          sum += two_sides(site, axis, loop.r, time, loop.t)
                     .cwiseProduct(two_sides(site, time, loop.t, axis, loop.r).conjugate())
                     .sum()
                     .real();
      });
      loop.mean->add(sum / static_cast<double>(torus_.volume() * along_.axes.size() * links_.colours()));
    }
  }

 private:
  struct Rectangle {
    int r;
    int t;
    Observable* mean;
  };

  const Torus& torus_;
  const MatrixField& links_;
  LongestAxes along_;
  std::vector<Rectangle> loops_;
};

/// The loop, the antiloop and their correlator.
class PolyakovLoops final : public Measure {
 public:
  PolyakovLoops(const Torus& torus, const MatrixField& links, const Parameters& point, Measurements& record)
      : torus_(torus),
        links_(links),
        along_(point),
        factors_{absorbed_mu_factor(point, 1), absorbed_mu_factor(point, -1)},
        loops_{&record.declare("polyakov", Weighting::kPlain),
               &record.declare("antipolyakov", Weighting::kPlain)} {
    for (int r = 1; r <= along_.extent / 2; ++r)
      pairs_.push_back(&record.declare(numbered(kPolyakovCorrelator, r), Weighting::kPlain));
  }

  void take(int /*sign*/) override {
    const auto lines = static_cast<double>(torus_.lines());
    std::vector<Complex> traces;
    for (Site site; site.index() < torus_.lines(); site = torus_.next(site))
      traces.push_back(
          straight_line(torus_, links_, site, torus_.time_axis(), torus_.extents().back()).trace() /
          static_cast<double>(links_.colours()));
    double single = 0;
    std::vector<double> sums(pairs_.size());
    for (Site site; site.index() < torus_.lines(); site = torus_.next(site)) {
      single += traces[site.index()].real() / lines;
      for (const int axis : along_.axes) {
        Site other = site;
        for (double& sum : sums)
          sum += (traces[site.index()] *
                  std::conj(traces[(other = torus_.neighbour(other, forward(axis))).index()]))
                     .real();
      }
    }
    for (const std::size_t i : {0, 1}) loops_[i]->add(factors_[i] * single);
    for (std::size_t i = 0; i < sums.size(); ++i)
      pairs_[i]->add(sums[i] / (lines * static_cast<double>(along_.axes.size())));
  }

 private:
  const Torus& torus_;
  const MatrixField& links_;
  LongestAxes along_;
  std::array<double, 2> factors_;
  std::array<Observable*, 2> loops_;
  std::vector<Observable*> pairs_;
};

}  // namespace mdp::internal
