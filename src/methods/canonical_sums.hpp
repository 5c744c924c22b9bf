#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

namespace mdp::internal {

/// The canonical ensembles that one table of multicanonical sums gives. What is not known is NaN.
class CanonicalSums {
 public:
  /// `sums` has the columns of SectorSeries::table for those `names`, with Visits as the extras.
  CanonicalSums(const Parameters& parameters, const std::vector<std::string>& names,
                const std::vector<double>& sums);

  /// Whether every baryon number has been reached from both sides.
  [[nodiscard]] bool is_complete() const;
  [[nodiscard]] std::size_t sectors() const { return log_z_abs_.size(); }
  /// Both over Z_0, at μ = 0.
  [[nodiscard]] double log_z_abs(std::size_t baryons) const { return log_z_abs_[baryons]; }
  [[nodiscard]] double log_z(std::size_t baryons) const;
  [[nodiscard]] double sign(std::size_t baryons) const { return per_sample(sign_, kNumerator, baryons); }

  /// Z_abs of the baryon numbers B and −B together, with the largest at 1.
  [[nodiscard]] std::vector<double> weights_at(double mu) const;
  /// Every observable of the grand canonical ensemble. `angle` is a baryon's phase, and needs μ = 0.
  [[nodiscard]] std::map<std::string, double> means_at(double mu, double angle = 0) const;
  /// ln of Z there, over that of the full lattice at μ = 0.
  [[nodiscard]] double log_z_over_full(double mu, double angle) const;
  /// The share in those means of one sample at each baryon number, added in quadrature. Without flux the full
  /// lattice is a single configuration, in which nothing can be missed.
  [[nodiscard]] double share_of_a_sample(double mu, bool in_full_lattice_too) const;

  /// Two phases, and the baryon number between them that lies deepest below the line that joins them.
  struct Valley {
    std::size_t dilute = 0;
    std::size_t bottom = 0;
    std::size_t dense = 0;
  };
  [[nodiscard]] Valley deepest_valley() const;
  [[nodiscard]] double depth_of(const Valley& valley) const;
  /// The μ at which the two sides of the valley have equal weights.
  [[nodiscard]] double equal_weight_mu(const Valley& valley) const;
  /// The average sign beyond the valley.
  [[nodiscard]] double dense_sign(const Valley& valley, double mu) const;

 private:
  enum Column { kNumerator, kDenominator, kSamples, kColumns };

  [[nodiscard]] double per_sample(std::size_t observable, Column column, std::size_t baryons) const;
  /// The observable whose mean at −B is that one's at B.
  [[nodiscard]] std::size_t conjugate_of(std::size_t observable) const;

  const std::vector<std::string>& names_;
  const std::vector<double>& sums_;
  std::size_t width_;
  std::size_t sign_;
  double quarks_;  // N times the extent of time
  double sites_;   // of space
  std::vector<double> log_z_abs_;
};

}  // namespace mdp::internal
