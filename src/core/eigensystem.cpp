#include "core/eigensystem.hpp"

#include <Eigen/Eigenvalues>

namespace mdp::internal {

Eigensystem::Eigensystem(const Eigen::MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solved(symmetric);
  values = solved.eigenvalues();
  vectors = solved.eigenvectors();
}

}  // namespace mdp::internal
