#pragma once

#include <Eigen/Core>

namespace mdp::internal {

/// Of a real symmetric matrix, whose lower triangle is read. Eigen's solver takes ten seconds to compile, so
/// it is compiled here alone.
struct Eigensystem {
  explicit Eigensystem(const Eigen::MatrixXd& symmetric);

  Eigen::VectorXd values;   ///< in ascending order
  Eigen::MatrixXd vectors;  ///< as columns
};

}  // namespace mdp::internal
