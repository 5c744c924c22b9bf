#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"

namespace mdp::internal {

/// An extra weight f on the distance between a massless worm's head and tail, divided out when measuring.
///
/// The susceptibility is the ratio of open to closed configurations, so its error falls with the number of
/// times that the worm closes. A free worm needs of order V steps to find its tail. With f the inverse of
/// the number of sites at each distance, the distance does an unbiased walk, and L² steps are enough.
/// Beyond `reach` f is constant, so that the worm still winds around the torus.
class SeparationWeight {
 public:
  /// Where the head can be. Shell s holds the displacements of 2s + 1 steps, or else those of s steps.
  enum class Sites { kOtherSublattice, kAll };

  struct Shell {
    double weight = 1;        // 1/f, where f(0) = 1
    double outward = 0x1p32;  // 2³² f(s + 1)/f(s), at most 2³²: one move changes s by at most one
  };

  explicit SeparationWeight(const Torus& torus, Sites sites = Sites::kOtherSublattice);

  [[nodiscard]] int shell_of(Site displacement) const { return geometry_->shell_of[displacement.index()]; }
  /// The same for the other sublattice, without the table that on a large lattice would miss the cache.
  static int compute_shell(const Torus& torus, Site displacement) {
    return std::min(distance_of(torus, displacement) / 2, kLastShell);
  }
  [[nodiscard]] const Shell& shell(int index) const { return shells_[index]; }

  /// Reports visits of the head: Σ 1/f and Σ s/f.
  void observe(double weight, double weighted_shells) {
    seen_weight_ += weight;
    seen_shells_ += weighted_shells;
  }

  /// Sets the reach from the mean distance of a free worm, so that no weight acts where correlations are
  /// short. For thermalization only.
  void tune();
  void archive(const Archive& archive);

 private:
  static constexpr int kLastShell = 255;

  static int distance_of(const Torus& torus, Site displacement) {
    int distance = 0;
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      const int x = torus.coordinate(displacement, axis);
      distance += std::min(x, torus.extent(axis) - x);
    }
    return distance;
  }

  struct Geometry {
    explicit Geometry(const Torus& torus, int steps_per_shell = 2);

    std::vector<std::uint8_t> shell_of;
    std::vector<double> sites_in_shell;
    double mean_shell = 0;
  };

  struct GeometryOfAllSites : Geometry {
    explicit GeometryOfAllSites(const Torus& torus) : Geometry(torus, 1) {}
  };

  void set_reach(int reach);

  std::shared_ptr<const Geometry> geometry_;
  std::vector<Shell> shells_;
  int reach_ = 0;
  double seen_weight_ = 0;
  double seen_shells_ = 0;
};

}  // namespace mdp::internal
