#pragma once

#include <Eigen/Dense>
#include <algorithm>
#include <complex>
#include <vector>

namespace mdp::test {

/// Staggered fermions in two dimensions, with none of the samplers' geometry.
struct Fermions2d {
  int width;
  int height;
  std::vector<int> antiperiodic;
  double mass;
  double mu;

  [[nodiscard]] int volume() const { return width * height; }
  [[nodiscard]] int next(int site, int axis) const {
    return axis == 0 ? site - site % width + (site + 1) % width : (site + width) % volume();
  }

  /// 2m + D, for the angles of the links 2x + ν.
  [[nodiscard]] Eigen::MatrixXcd dirac(const std::vector<double>& angles) const {
    Eigen::MatrixXcd matrix = 2 * mass * Eigen::MatrixXcd::Identity(volume(), volume());
    for (int link = 0; link < 2 * volume(); ++link) {
      const int x = link / 2;
      const int axis = link % 2;
      const int y = next(x, axis);
      const bool is_twisted = y < x && std::count(antiperiodic.begin(), antiperiodic.end(), axis) > 0;
      const double phase = (axis == 1 && x % 2 == 1) != is_twisted ? -1 : 1;
      const std::complex<double> exponent(axis * mu, angles[link]);
      matrix(x, y) += phase * std::exp(exponent);
      matrix(y, x) -= phase * std::exp(-exponent);
    }
    return matrix;
  }
};

}  // namespace mdp::test
