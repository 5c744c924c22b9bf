#include "models/continuous_time/exact/product_space.hpp"

#include <cmath>
#include <map>
#include <numbers>
#include <utility>

namespace mdp::internal::continuous_time {
namespace {

using MatrixElements = std::vector<Eigen::Triplet<double, Eigen::Index>>;

SparseMatrix sparse_matrix(Eigen::Index rows, Eigen::Index columns, const MatrixElements& elements) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(elements.begin(), elements.end());
  return matrix;
}

/// Those with the eigenvalue ±1, of a matrix that swaps states in pairs or keeps them, up to signs.
SparseMatrix eigenvectors_of_swap(const SparseMatrix& swap, int eigenvalue) {
  MatrixElements elements;
  Eigen::Index found = 0;
  for (Eigen::Index state = 0; state < swap.cols(); ++state) {
    const SparseMatrix::InnerIterator image(swap, state);
    const int sign = image.value() > 0 ? eigenvalue : -eigenvalue;
    if (image.row() == state && sign > 0) elements.emplace_back(state, found++, 1);
    if (image.row() <= state) continue;
    elements.emplace_back(state, found, 1 / std::numbers::sqrt2);
    elements.emplace_back(image.row(), found++, sign / std::numbers::sqrt2);
  }
  return sparse_matrix(swap.rows(), found, elements);
}

std::vector<SymmetryBlock> split_by_shift(const std::vector<SymmetryBlock>& blocks, const SparseMatrix& shift,
                                          int axis) {
  std::vector<SymmetryBlock> halves;
  for (const SymmetryBlock& block : blocks) {
    const SparseMatrix swap = SparseMatrix(block.basis.transpose()) * SparseMatrix(shift * block.basis);
    for (const unsigned odd : {0U, 1U}) {
      const SparseMatrix vectors = eigenvectors_of_swap(swap, odd == 0 ? 1 : -1);
      if (vectors.cols() > 0)
        halves.push_back({block.isospin, block.odd_axes | odd << axis, block.basis * vectors});
    }
  }
  return halves;
}

}  // namespace

ProductSpace::ProductSpace(const Torus& space, const std::vector<const SiteRepresentation*>& sites)
    : space_(space), sites_(sites) {
  for (const SiteRepresentation* site : sites)
    strides_.push_back(std::exchange(states_, states_ * site->dimension()));
}

SparseMatrix ProductSpace::at(Site site, int i, int j) const {
  const std::size_t x = site.index();
  const SparseMatrix generator = sites_[x]->generator(i, j).sparseView();
  MatrixElements elements;
  for (int state = 0; state < states_; ++state) {
    for (SparseMatrix::InnerIterator element(generator, state_of(x, state)); element; ++element)
      elements.emplace_back(state + (element.row() - element.col()) * strides_[x], state, element.value());
  }
  return sparse_matrix(states_, states_, elements);
}

SparseMatrix ProductSpace::total(int i, int j) const {
  SparseMatrix sum = zero();
  space_.for_each_site([&](Site site) { sum += at(site, i, j); });
  return sum;
}

std::vector<SymmetryBlock> ProductSpace::blocks(const SparseMatrix& isospin) const {
  std::map<int, MatrixElements> by_isospin;
  for (int state = 0; state < states_; ++state) {
    MatrixElements& elements = by_isospin[static_cast<int>(std::lround(isospin.coeff(state, state)))];
    elements.emplace_back(state, std::ssize(elements), 1);
  }
  std::vector<SymmetryBlock> all;
  all.reserve(by_isospin.size());
  for (const auto& [value, elements] : by_isospin)
    all.push_back({value, 0, sparse_matrix(states_, std::ssize(elements), elements)});
  for (int axis = 0; axis < space_.dimensions(); ++axis) {
    if (repeats_along(axis)) all = split_by_shift(all, half_shift(axis), axis);
  }
  return all;
}

std::size_t ProductSpace::opposite(std::size_t x, int axis) const {
  return space_.shifted(space_.site(x), axis, space_.extent(axis) / 2).index();
}

bool ProductSpace::repeats_along(int axis) const {
  for (std::size_t x = 0; x < sites_.size(); ++x) {
    if (sites_[x] != sites_[opposite(x, axis)]) return false;
  }
  return true;
}

SparseMatrix ProductSpace::half_shift(int axis) const {
  MatrixElements elements;
  for (int state = 0; state < states_; ++state) {
    int image = 0;
    for (std::size_t x = 0; x < sites_.size(); ++x) image += state_of(x, state) * strides_[opposite(x, axis)];
    elements.emplace_back(image, state, 1);
  }
  return sparse_matrix(states_, states_, elements);
}

}  // namespace mdp::internal::continuous_time
