#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mdp/parameters.hpp"

// What a run found. These are the contents of result.json, which docs/output.md describes field by field.
// Later releases add members at the end.
namespace mdp {

/// A member is empty where it cannot be known.
struct Estimate {
  std::optional<double> mean;
  std::optional<double> error;
  std::optional<double> tau_int;  ///< in sweeps; observables have it, loop counts do not
  /// The error is set by what the run was too short to see, and is an upper bound on the true one.
  bool is_bound = false;
};

/// Loops of one kind per configuration.
struct LoopCount {
  Estimate count;     ///< as sampled
  Estimate weighted;  ///< weighted by the configuration's sign
  Estimate negative;  ///< those of negative weight, as sampled
};

struct MoveCount {
  std::uint64_t attempts = 0;
  std::uint64_t accepted = 0;
};

/// The loops of one flavour.
struct FlavourLoops {
  std::map<int, LoopCount> by_length;
  std::map<std::vector<int>, LoopCount> by_winding;
};

/// The canonical ensemble of one baryon number B.
struct Sector {
  Estimate log_z;  ///< ln(Z_B/Z_0)
  Estimate log_z_abs;
  Estimate sign;
};

/// A reason to distrust some of a point's results.
struct Diagnostic {
  std::string code;                      ///< as docs/output.md lists them
  std::vector<std::string> observables;  ///< every one that it puts in doubt
  std::string message;
};

/// How one observable was continued to the physical sign.
struct Continuation {
  std::vector<Estimate> rungs;   ///< its value at each of the fugacities
  std::vector<Estimate> orders;  ///< the series summed up to order 0, 1, …, with the statistical error alone
  double truncation = 0;         ///< the part of its error that is not statistical
  double ratio = 0;              ///< by which the terms were taken to fall
};

/// The evidence behind "sign_method": "expansion". docs/expansion.md defines its words.
struct Expansion {
  std::string way;        ///< "ladder", "cumulants" or "direct"
  int largest_small = 0;  ///< in links; larger carriers keep their sign
  std::vector<double> fugacities = {};
  std::map<std::string, Continuation> observables = {};
  std::map<int, LoopCount> carriers_by_size = {};
  std::map<std::string, LoopCount> carriers_by_kind = {};
};

struct PointResult {
  Parameters parameters;
  std::map<std::string, Estimate> observables;
  std::map<int, LoopCount> loops_by_length;
  std::map<std::vector<int>, LoopCount> loops_by_winding;
  std::map<std::string, MoveCount> moves;
  std::vector<std::string> warnings;
  // Summed over the chains:
  std::uint64_t sweeps = 0;
  std::uint64_t thermalization_sweeps = 0;
  double seconds = 0;
  double thermalization_seconds = 0;
  bool partial = false;  ///< its chains have not all finished; with no sweeps it has no observables
  std::vector<FlavourLoops> loops_by_flavour = {};  ///< with more than one
  // From multicanonical sampling:
  std::vector<Sector> sectors = {};  ///< from B = 0 to a full lattice
  std::optional<std::uint64_t> round_trips = {};
  std::vector<Diagnostic> diagnostics = {};  ///< one for each of `warnings`, in the same order
  // Only for what has fewer than `sweeps`, because the run began under a release that lacked it:
  std::map<std::string, std::uint64_t> sweeps_of_observables = {};
  std::map<std::string, std::uint64_t> sweeps_of_moves = {};
  /// With colour flux: the plaquettes in each irrep but the trivial one, by its highest weight.
  std::map<std::vector<int>, LoopCount> irreps = {};
  /// With "start_from": the sweeps that the chains' predecessors had made at this same point.
  std::uint64_t inherited_sweeps = 0;
  std::optional<Expansion> expansion = {};
};

struct Result {
  std::vector<PointResult> points;
  int threads = 0;
  double wall_seconds = 0;
  bool partial = false;  ///< the run was stopped, or is still going
  double fraction = 1;   ///< of the work that is done
};

}  // namespace mdp
