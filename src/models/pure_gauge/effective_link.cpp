#include "models/pure_gauge/effective_link.hpp"

#include <Eigen/Eigenvalues>

#include "gauge/colour_matrix.hpp"
#include "models/pure_gauge/one_link_integral.hpp"

namespace mdp::internal::pure_gauge {

bool find_effective_link(Group group, const Complex* source, Complex* effective) {
  const int n = group.colours;
  const ColourMatrix k = Eigen::Map<const ColourMatrix>(source, n, n);
  const Eigen::SelfAdjointEigenSolver<ColourMatrix> squared(ColourMatrix(k.adjoint().lazyProduct(k)));
  std::array<double, kMaxGaugeColours> eigenvalues{};
  for (int i = 0; i < n; ++i) eigenvalues[i] = std::max(squared.eigenvalues()[i], 0.0);

  ColourMatrix by_entry = ColourMatrix::Zero(n, n);
  std::optional<Complex> determinant;
  if (group.special) {
    by_entry = cofactors(k);
    determinant = k.row(0).cwiseProduct(by_entry.row(0)).sum();
  }
  const std::optional<OneLinkGradient> gradient =
      one_link_gradient(std::span(eigenvalues).first(n), determinant);
  if (!gradient) return false;

  // An eigenvalue with the eigenvector w changes by 2 Re w†K†dK w.
  ColourMatrix weighted = k.lazyProduct(squared.eigenvectors());
  for (int i = 0; i < n; ++i) weighted.col(i) *= 2 * gradient->by_eigenvalue[i];
  Eigen::Map<ColourMatrix>(effective, n, n) = weighted.lazyProduct(squared.eigenvectors().adjoint()) +
                                              (gradient->by_determinant * by_entry).conjugate();
  return true;
}

}  // namespace mdp::internal::pure_gauge
