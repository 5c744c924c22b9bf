#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "mdp/result.hpp"
#include "methods/study.hpp"

// How long to run for the errors that "precision" asks for.
//
// A run that stopped as soon as its error looked small enough would stop on errors that are too small by
// chance, and on the means that go with them. So the errors are looked at only when the length has doubled,
// and each look predicts a length that will do. The run stops at the first length that the last look has
// predicted, and whose own errors agree. The lengths come from one fixed list, so a run whose precision is
// tightened later ends where a new one would.
namespace mdp::internal {

/// The length of one set of chains. A run's manifest keeps it.
struct Goal {
  std::uint64_t sweeps = 0;
  std::uint64_t expected = 0;  ///< the sweeps at which it is likely to end
  bool may_be_last = false;    ///< so the configurations are due
  std::uint64_t look = 0;      ///< the sweeps at the last look
  std::map<std::string, double> errors =
      {};  ///< the relative ones at that look, as far as they could be trusted

  static Goal first(const Study& study);
  friend bool operator==(const Goal&, const Goal&) = default;
};

/// From the points that the chains serve, which have reached `goal`. It stays as it is if they are done.
Goal next_goal(Goal goal, const Study& study, const std::vector<const PointResult*>& points, bool has_time);

/// Adds a warning if a finished point has missed its precision.
void note_missed_precision(const Study& study, PointResult& point);

/// Throws InputError unless some point has each observable of the precision. It builds chains to find out.
void require_named_observables(const Study& study);

}  // namespace mdp::internal
