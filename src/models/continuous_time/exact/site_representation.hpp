#pragma once

#include <Eigen/Core>
#include <vector>

namespace mdp::internal::continuous_time {

/// The colour singlets of a site with one baryon number B, in the orthonormal basis of Gelfand and Tsetlin.
/// With F flavours they are the representation of U(2F) whose diagram has F + B rows and N columns. For one
/// flavour that is the spin N/2 at B = 0.
class SiteRepresentation {
 public:
  SiteRepresentation(int colours, int flavours, int baryons);

  [[nodiscard]] int dimension() const { return static_cast<int>(generators_[0].rows()); }
  /// E_ij, which moves a fermion from mode j to mode i. Flavour f has the modes 2f and 2f + 1.
  [[nodiscard]] const Eigen::MatrixXd& generator(int i, int j) const { return generators_[i * modes_ + j]; }

 private:
  Eigen::MatrixXd& entry(int i, int j) { return generators_[i * modes_ + j]; }

  int modes_;
  std::vector<Eigen::MatrixXd> generators_;
};

}  // namespace mdp::internal::continuous_time
