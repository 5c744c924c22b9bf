#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "mdp/result.hpp"
#include "series/measurements.hpp"

// What a point's chains have counted together. They may have begun under different releases, and so need not
// have the same observables and moves.
namespace mdp::internal {

struct DeclaredObservable {
  Weighting weighting = Weighting::kPlain;
  double quantum = 0;
  std::uint64_t sweeps = 0;  ///< in which it was measured
};

using Declarations = std::map<std::string, DeclaredObservable>;

Declarations observables_of(const ChainRecords& chains);

/// A result with its sweeps and moves, and no observables yet.
PointResult totals_of(const Parameters& point, const ChainRecords& chains);

/// Records an observable's sweeps if they are fewer than the point's.
void note_sweeps(const std::string& observable, std::uint64_t sweeps, PointResult& result);

}  // namespace mdp::internal
