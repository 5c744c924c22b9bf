#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "core/torus.hpp"
#include "models/continuous_time/exact/site_representation.hpp"

namespace mdp::internal::continuous_time {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// States that the Hamiltonian does not mix with others.
struct SymmetryBlock {
  int isospin = 0;        ///< Q_u − Q_d
  unsigned odd_axes = 0;  ///< as bits: a shift by half of such an axis changes the states' signs
  SparseMatrix basis;     ///< as orthonormal columns
};

/// The states of a lattice whose sites have given baryon numbers, and the operators on them.
class ProductSpace {
 public:
  /// Both must outlive it. There is a representation for each site, and equal ones are the same object.
  ProductSpace(const Torus& space, const std::vector<const SiteRepresentation*>& sites);

  /// E_ij(x)
  [[nodiscard]] SparseMatrix at(Site site, int i, int j) const;
  /// Σ_x E_ij(x)
  [[nodiscard]] SparseMatrix total(int i, int j) const;
  [[nodiscard]] SparseMatrix zero() const { return {states_, states_}; }

  /// By the isospin, which is a diagonal operator, and by the shifts through half an axis that leave the
  /// baryon numbers as they are. Those are the translations whose eigenvectors are real.
  [[nodiscard]] std::vector<SymmetryBlock> blocks(const SparseMatrix& isospin) const;

 private:
  [[nodiscard]] int state_of(std::size_t x, int state) const {
    return state / strides_[x] % sites_[x]->dimension();
  }
  [[nodiscard]] std::size_t opposite(std::size_t x, int axis) const;
  [[nodiscard]] bool repeats_along(int axis) const;
  [[nodiscard]] SparseMatrix half_shift(int axis) const;

  const Torus& space_;
  const std::vector<const SiteRepresentation*>& sites_;
  std::vector<int> strides_;  // of a site's state in the number of the lattice's
  int states_ = 1;
};

}  // namespace mdp::internal::continuous_time
