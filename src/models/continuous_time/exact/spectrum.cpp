#include "models/continuous_time/exact/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/eigensystem.hpp"

namespace mdp::internal::continuous_time {
namespace {

SparseMatrix between_blocks(const SymmetryBlock& to, const SparseMatrix& matrix, const SymmetryBlock& from) {
  return SparseMatrix(to.basis.transpose()) * SparseMatrix(matrix * from.basis);
}

/// Eigen's own exponential stops short of 0.
Eigen::ArrayXd decayed(const Eigen::ArrayXd& energies, double time) {
  return energies.unaryExpr([time](double energy) { return std::exp(-time * energy); });
}

/// The mean weights of a time in which the energy changes at any moment, from a column's to a row's.
Eigen::ArrayXXd weights_of_change(const Eigen::ArrayXd& from, const Eigen::ArrayXd& to, double time) {
  const Eigen::ArrayXd before = decayed(from, time);
  const Eigen::ArrayXd after = decayed(to, time);
  Eigen::ArrayXXd weights(to.size(), from.size());
  for (Eigen::Index a = 0; a < from.size(); ++a) {
    for (Eigen::Index b = 0; b < to.size(); ++b) {
      const double gap = time * std::abs(from[a] - to[b]);
      weights(b, a) = std::max(before[a], after[b]) * (gap > 0 ? -std::expm1(-gap) / gap : 1);
    }
  }
  return weights;
}

}  // namespace

Spectrum::Spectrum(const SparseMatrix& hamiltonian, const std::vector<SymmetryBlock>& blocks,
                   double temperature, double mu_isospin)
    : duration_(1 / temperature) {
  double lowest = std::numeric_limits<double>::infinity();
  blocks_.reserve(blocks.size());
  for (const SymmetryBlock& block : blocks) {
    Eigensystem solved(between_blocks(block, hamiltonian, block).toDense());
    const Eigen::ArrayXd energies = solved.values;
    blocks_.push_back(
        {block, std::move(solved.vectors), energies, energies - mu_isospin * block.isospin, {}});
    lowest = std::min(lowest, blocks_.back().excitations[0]);
  }
  for (Levels& levels : blocks_) {
    levels.excitations -= lowest;
    levels.probabilities = decayed(levels.excitations, duration_);
    z_ += levels.probabilities.sum();
  }
  for (Levels& levels : blocks_) levels.probabilities /= z_;
  log_weight_ = std::log(z_) - duration_ * lowest;
}

double Spectrum::mean(const std::function<double(double, int)>& function) const {
  double sum = 0;
  for (const Levels& levels : blocks_) {
    for (Eigen::Index a = 0; a < levels.energies.size(); ++a)
      sum += levels.probabilities[a] * function(levels.energies[a], levels.isospin);
  }
  return sum;
}

double Spectrum::mean(const SparseMatrix& observable) const {
  double sum = 0;
  for (const Levels& levels : blocks_) {
    const Eigen::MatrixXd images = between_blocks(levels, observable, levels) * levels.vectors;
    for (Eigen::Index a = 0; a < images.cols(); ++a)
      sum += levels.probabilities[a] * levels.vectors.col(a).dot(images.col(a));
  }
  return sum;
}

template <class Visit>
void Spectrum::for_each_transition(const SparseMatrix& source, int isospin, const Visit& visit) const {
  for (const Levels& from : blocks_) {
    for (const Levels& to : blocks_) {
      if (to.isospin != from.isospin + isospin || to.odd_axes != from.odd_axes) continue;
      const Eigen::MatrixXd images = between_blocks(to, source, from) * from.vectors;
      Eigen::MatrixXd squares = to.vectors.transpose() * images;
      squares = squares.cwiseAbs2();
      visit(from.excitations, to.excitations, squares.array());
    }
  }
}

double Spectrum::integral(const SparseMatrix& source) const {
  double sum = 0;
  for_each_transition(source, 0, [&](const auto& from, const auto& to, const auto& squares) {
    sum += (squares * weights_of_change(from, to, duration_)).sum();
  });
  return duration_ * sum / z_;
}

Spectrum::BySlice Spectrum::correlator(const SparseMatrix& source, int isospin) const {
  constexpr int kCount = TimeCorrelator::kSlices;
  const double width = duration_ / kCount;
  BySlice slices{};
  double all_slices = 0;
  for_each_transition(source, isospin, [&](const auto& from, const auto& to, const auto& squares) {
    all_slices += kCount * (squares * weights_of_change(from, to, duration_)).sum() / z_;
    const Eigen::MatrixXd ends = squares * weights_of_change(from, to, width).square();
    for (int t = 1; t < kCount; ++t) {
      const Eigen::VectorXd outside = decayed(from, (kCount - 1 - t) * width);
      slices[t] += decayed(to, (t - 1) * width).matrix().dot(ends * outside) / z_;
    }
  });
  // The slices add up to the integral.
  slices[0] = all_slices - std::accumulate(slices.begin(), slices.end(), 0.0);
  return slices;
}

}  // namespace mdp::internal::continuous_time
