#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimates/ratio_estimate.hpp"
#include "mdp/result.hpp"
#include "series/measurements.hpp"

// The one way from raw estimates to a point's observables and diagnostics, for every method.
namespace mdp::internal {

inline constexpr const char* kSignUnresolved = "sign_unresolved";

/// Nearer to zero than this many errors, dividing by the sign gives a ratio with no meaningful error.
inline constexpr double kResolvedSign = 4;

bool is_resolved(const Estimate& sign);

struct RawEstimate {
  std::string name;
  RatioEstimate ratio;
  Weighting weighting = Weighting::kSigned;
  double least_error = 0;                 ///< what one missed visit to a rare state would change the mean by
  bool is_tested = true;                  ///< whether its history may raise a diagnostic
  std::vector<std::string> sources = {};  ///< of a derived value: a doubt about one of them is one about it

  /// With an error that allows for the events that the run may have missed.
  [[nodiscard]] Estimate bounded() const;
};

/// Adds the estimates to a result that has its sweeps. It withholds those that need an unresolved sign, and
/// says in plain words what the histories give reason to distrust. With the number of `chains`, it also
/// judges the run's length by τ_int. Returns whether the sign, if there is one, is resolved.
/// `divisor` is the mean of the signs that the estimates were divided by, where that may be noisier than
/// "sign".
bool assess(const std::vector<RawEstimate>& estimates, std::optional<int> chains, PointResult& result,
            const Estimate& divisor = {}, double runs_per_error = 1);

}  // namespace mdp::internal
