#include "gauge/colour_matrix.hpp"

#include <bit>

#include "core/invariant.hpp"

namespace mdp::internal {
namespace {

/// The determinant of what two bit masks leave of the rows and columns. Unlike a factorisation, Laplace's
/// expansion gives the cofactors of a singular matrix too.
Complex minor_of(const ColourMatrix& m, unsigned rows, unsigned columns) {
  if (rows == 0) return 1;
  const int row = std::countr_zero(rows);
  Complex sum = 0;
  double sign = 1;
  for (unsigned left = columns; left != 0; left &= left - 1, sign = -sign) {
    const int column = std::countr_zero(left);
    sum += sign * m(row, column) * minor_of(m, rows & (rows - 1), columns & ~(1U << column));
  }
  return sum;
}

}  // namespace

Complex determinant(const ColourMatrix& m) {
  const unsigned all = (1U << m.rows()) - 1;
  return minor_of(m, all, all);
}

ColourMatrix cofactors(const ColourMatrix& m) {
  const unsigned all = (1U << m.rows()) - 1;
  ColourMatrix result(m.rows(), m.cols());
  for (int i = 0; i < m.rows(); ++i) {
    for (int j = 0; j < m.cols(); ++j) {
      result(i, j) = ((i + j) % 2 == 0 ? 1.0 : -1.0) * minor_of(m, all & ~(1U << i), all & ~(1U << j));
    }
  }
  return result;
}

void require_on_the_group(const Torus& torus, Group group, const MatrixField& links) {
  constexpr double kTolerance = 1e-10;
  for (std::size_t x = 0; x < torus.volume(); ++x) {
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      const ColourMatrix u = matrix_at(links, {x, axis});
      require_invariant(ColourMatrix(u.lazyProduct(u.adjoint())).isIdentity(kTolerance), "links are unitary");
      require_invariant(!group.special || std::abs(determinant(u) - 1.0) < kTolerance,
                        "links of SU(N) have the determinant 1");
    }
  }
}

}  // namespace mdp::internal
