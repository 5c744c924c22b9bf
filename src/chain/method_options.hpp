#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

// What a model has to tell a method of methods/ in order to opt into it.
namespace mdp::internal {

/// For points whose key "sampling" is "multicanonical". Their chains ignore μ, file their observables under
/// the baryon number, and count Visits as each sector's extras.
struct MulticanonicalOption {
  /// The one observable that has a history: the baryon number.
  static constexpr const char* kWalk = "baryon_number";
  /// The move that counts the ways from empty to full, and back.
  static constexpr const char* kCrossings = "crossing";
  /// The move, if a chain has it, that jumps from one of those ends to the other.
  static constexpr const char* kJumps = "annealing";
  /// The move that counts how often walks from the two ends have met.
  static constexpr const char* kMeetings = "meeting";

  static bool is_chosen(const Parameters& point) { return point.sampling == "multicanonical"; }

  /// The μ that the moves sample, times the learned weights. Stored chains rely on it, so it is part of the
  /// checkpoints' format.
  double (*reference_mu)(const Parameters& point);
};

/// For "sign_method": "integration", which finds one representation's sign from another's.
struct IntegrationOption {
  /// How a point may be reached.
  struct Paths {
    double mass_scale;  ///< the 2m that has the middle rungs
    int mass_intervals;
    double beta_spacing;      ///< 0 if there is no path in β
    bool heavy_quarks_agree;  ///< whether Z_abs is the reference's at infinite mass
    bool reference_has_sign;
  };

  /// The same point in a representation with a milder sign, if there is one that can sample it.
  std::optional<Parameters> (*reference)(const Parameters& point);
  Paths (*paths)(const Parameters& point);
  std::vector<std::string> physical;  ///< the sign-weighted observables, which a reference may supply
};

}  // namespace mdp::internal
