#pragma once

#include <string>
#include <vector>

#include "mdp/result.hpp"
#include "stats/ratio_estimate.hpp"

namespace mdp::internal {

/// How the warning about the sign begins.
inline constexpr const char* kUnresolvedSign = "The sign is not resolved";

/// Nearer to zero than this many errors, dividing by the sign gives a ratio with no meaningful error.
inline constexpr double kResolvedSign = 4;

std::string unresolved_sign(const Estimate& sign);
std::string rare_events(const std::vector<std::string>& observables);

/// Gathers the statistical reasons to distrust a point, and puts them in plain words, one sentence or two
/// for each kind.
class Warnings {
 public:
  void consider(const std::string& name, const RatioEstimate& estimate);
  void sign_is_not_resolved() { sign_resolved_ = false; }

  /// Appends to the warnings of a result that has its observables and sweeps.
  void write(int chains, PointResult& result) const;

 private:
  bool sign_resolved_ = true;
  std::string slowest_;
  double longest_tau_ = 0.5;
  std::vector<std::string> disagreeing_;
  std::vector<std::string> drifting_;
  std::vector<std::string> rare_;
};

}  // namespace mdp::internal
