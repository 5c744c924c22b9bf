#pragma once

#include <Eigen/Core>
#include <vector>

#include "models/qcd/strip_solver/quarks.hpp"
#include "models/qcd/strip_solver/states.hpp"

namespace mdp::internal::qcd::transfer {

/// A Series of matrices, over exp(log_scale).
struct MatrixSeries {
  std::vector<Eigen::MatrixXd> parts;
  double log_scale = 0;
};

inline int parts_of(const Strip& strip) { return strip.circle_is_time ? kParts : kPartsWithoutTime; }

/// The quarks' step between the states of a sector, by Weyl's integration formula.
MatrixSeries quark_matrix(const Strip& strip, int sector, const std::vector<State>& states,
                          const Frequencies& frequencies);

}  // namespace mdp::internal::qcd::transfer
