#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/torus.hpp"
#include "mdp/parameters.hpp"
#include "models/continuous_time/exact/site_representation.hpp"

namespace mdp::internal::continuous_time {

/// The thermal averages of the spins, of U(2) or U(4), on sites with given baryon numbers.
struct SpinCluster {
  /// Without μ.
  double log_weight = 0;
  /// By the name of the observable that they add up to.
  std::map<std::string, double> means;
};

/// Solves each pattern of baryon numbers once, for all that translations and conjugation make of it.
class SpinClusters {
 public:
  explicit SpinClusters(const Parameters& point);

  const SpinCluster& with_signs(const std::vector<int>& baryons);
  /// With the absolute weights of the world lines. It may lack the susceptibility and the correlators.
  const SpinCluster& absolute(const std::vector<int>& baryons);

 private:
  [[nodiscard]] std::vector<int> representative(const std::vector<int>& baryons) const;
  [[nodiscard]] SpinCluster solve(const std::vector<int>& baryons, bool is_absolute) const;

  Parameters point_;
  Torus space_;
  std::map<int, SiteRepresentation> representations_;  // by the baryon number
  std::map<std::vector<int>, SpinCluster> with_signs_;
  std::map<std::vector<int>, SpinCluster> absolute_;
};

}  // namespace mdp::internal::continuous_time
