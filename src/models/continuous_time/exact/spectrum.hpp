#pragma once

#include <array>
#include <functional>
#include <vector>

#include "models/continuous_time/exact/product_space.hpp"
#include "models/continuous_time/time_correlator.hpp"

namespace mdp::internal::continuous_time {

/// Averages with the weight exp(−(H − μ_iso (Q_u − Q_d))/T), which also carries operators through time. These
/// must commute with translations.
class Spectrum {
 public:
  using BySlice = std::array<double, TimeCorrelator::kSlices>;

  Spectrum(const SparseMatrix& hamiltonian, const std::vector<SymmetryBlock>& blocks, double temperature,
           double mu_isospin);

  [[nodiscard]] double log_weight() const { return log_weight_; }
  /// Of a function of H and Q_u − Q_d.
  [[nodiscard]] double mean(const std::function<double(double energy, int isospin)>& function) const;
  [[nodiscard]] double mean(const SparseMatrix& observable) const;
  /// ∫dτ ⟨A†(τ) A(0)⟩ over all time, for an A that keeps the isospin.
  [[nodiscard]] double integral(const SparseMatrix& source) const;
  /// ⟨A†(τ) A(0)⟩ by the distance of two slices, over which both times are averaged. A adds `isospin` to
  /// Q_u − Q_d.
  [[nodiscard]] BySlice correlator(const SparseMatrix& source, int isospin = 0) const;

 private:
  struct Levels : SymmetryBlock {
    Eigen::MatrixXd vectors;
    Eigen::ArrayXd energies;     // of H
    Eigen::ArrayXd excitations;  // with μ_iso, and from the lowest of all blocks
    Eigen::ArrayXd probabilities;
  };

  /// Calls visit(from, to, squares) with the squared elements between each pair of blocks that A joins.
  template <class Visit>
  void for_each_transition(const SparseMatrix& source, int isospin, const Visit& visit) const;

  double duration_;
  std::vector<Levels> blocks_;
  double z_ = 0;  // of the excitations
  double log_weight_;
};

}  // namespace mdp::internal::continuous_time
