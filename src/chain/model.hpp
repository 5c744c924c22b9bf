#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "chain/chain_kind.hpp"
#include "chain/key.hpp"
#include "chain/method_options.hpp"
#include "core/json.hpp"
#include "core/point.hpp"
#include "core/stream.hpp"
#include "mdp/parameters.hpp"
#include "mdp/result.hpp"

// All that the rest of the program knows of a model. docs/architecture.md says how to add one.
namespace mdp::internal {

struct ExactSolver {
  /// The memory that a point needs. Throws an InputError that names the limit if it cannot be solved.
  std::size_t (*bytes_needed)(const Parameters& point);
  /// The observables, with errors of 0.
  PointResult (*solve)(const Parameters& point);
  // A value is right to the larger of these. By default they are the rounding of sums that cancel.
  double tolerance = 1e-10;
  double relative_tolerance = 1e-10;
};

/// Small points drawn at random, on which the tests try the chains and compare them with the solver.
struct RandomCases {
  std::string_view name;
  /// A config of one point, without its length. If it is to be `solvable`, within the solver's limits.
  Json (*draw)(Stream& stream, bool solvable);
  /// For a comparison with the solver; 0 if there is none to make.
  std::uint64_t sweeps = 0;
  /// The observables that only the chains or only the solver give. Any other must have a partner.
  std::vector<std::string_view> unpaired = {};
  /// A solvable point where some sector is rare: a heavy mass, a long thin lattice, an edge of saturation.
  /// If it is given, the calibration of the errors draws from it, and from its neighbours over all couplings.
  Json (*draw_hard)(Stream& stream) = nullptr;
  /// Of those runs, which are short on purpose.
  std::uint64_t short_sweeps = 3000;
};

struct Model {
  std::string_view name;
  std::string_view summary;  ///< a phrase for --help and the manual
  /// Each may rely on those before it, and the last scans fastest. Their order and defaults seed the chains,
  /// so they must never change. A new key needs a default.
  std::vector<PointKey> keys;
  std::vector<std::string_view> columns;  ///< the observables in the table that a run prints
  ChainKind (*chain_kind)(const Parameters& point);
  /// Null if the model has no configurations to write, and 0 at a point that has none.
  std::size_t (*snapshot_bytes_per_site)(const Parameters& point) = nullptr;
  std::optional<ExactSolver> exact = {};
  std::vector<RandomCases> random_cases = {};
  std::optional<MulticanonicalOption> multicanonical = {};
  std::optional<IntegrationOption> integration = {};
  /// Sentences on why a point's sweeps are slow and what to run instead, or nothing if it has no such cause.
  std::string (*advice_if_slow)(const Parameters& point) = nullptr;
  /// For "sign_method": "expansion": whether a point has a sign. Its chains then take a Fugacity.
  bool (*has_carriers)(const Parameters& point) = nullptr;
  /// For a model without a time axis: ln Z of one site if H were 0, from where its free energy is integrated.
  double (*log_weight_without_energy)(const Parameters& point) = nullptr;
};

}  // namespace mdp::internal
