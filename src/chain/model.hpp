#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "chain/chain.hpp"
#include "chain/key.hpp"
#include "chain/method_options.hpp"
#include "core/json.hpp"
#include "core/point.hpp"
#include "core/stream.hpp"
#include "mdp/parameters.hpp"
#include "mdp/result.hpp"
#include "series/formula.hpp"

// All that the rest of the program knows of a model. docs/architecture.md says how to add one.
namespace mdp::internal {

/// One way to sample a model, such as a representation.
struct ChainKind {
  /// `index` counts a point's chains from 0, so that they can start differently.
  std::function<std::unique_ptr<Chain>(const Parameters& point, int index, Stream stream)> make;
  std::function<std::size_t(const Parameters& point)> bytes_per_site;
  /// The fewest sweeps of thermalization that the default gives.
  std::uint64_t (*least_thermalization)(const Parameters& point);
  /// Reasons to distrust a result that only the physics can tell.
  std::function<std::vector<Diagnostic>(const PointResult& result)> diagnose = [](const PointResult&) {
    return std::vector<Diagnostic>();
  };
  std::vector<Formula> (*formulas)(const Parameters& point) = [](const Parameters&) {
    return std::vector<Formula>();
  };
  /// The passes for which a rare state may last. Every error allows for one such visit that the run has
  /// missed. The default is from baryons on 2×8, whose kinks take that long to meet and cancel.
  double rare_stay = 32;
  /// Observables that describe the sampler, and may differ between chains without a warning.
  std::vector<std::string> figures_of_algorithm = {};
  /// Widens the errors of a direct result by what its chains are known to have missed.
  void (*widen_errors)(PointResult& result) = [](PointResult&) {};
  bool has_configurations = true;  ///< if its model has
  /// Whether a chain with less than the least thermalization is of no use, however long it runs.
  bool needs_tuning = false;
  /// Whether a point's chains wait for each other after thermalization, and share Chain::lessons.
  bool learns_together = false;
  // For the rungs of an integration:
  /// Those of `diagnose` that need only the counts of moves, and that concern plain averages.
  std::vector<Diagnostic> (*diagnose_rung)(const PointResult& result) = nullptr;
  /// Of a sweep and a site, beside that of other points. It also weighs a run's progress.
  double (*relative_cost)(const Parameters& point) = [](const Parameters&) { return 1.0; };
};

inline double rare_stay_in_sweeps(const ChainKind& kind, const Parameters& point) {
  return kind.rare_stay / static_cast<double>(Chain::passes_per_sweep(volume_of(point)));
}

struct ExactSolver {
  /// The memory that a point needs. Throws an InputError that names the limit if it cannot be solved.
  std::size_t (*bytes_needed)(const Parameters& point);
  /// The observables, with errors of 0.
  PointResult (*solve)(const Parameters& point);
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
  /// Half of the runs that calibrate the errors are drawn from it, if it is given.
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
  const ChainKind& (*chain_kind)(const Parameters& point);
  std::size_t snapshot_bytes_per_site = 0;  ///< 0 if it writes no configurations
  std::optional<ExactSolver> exact = {};
  std::vector<RandomCases> random_cases = {};
  std::optional<MulticanonicalOption> multicanonical = {};
  std::optional<IntegrationOption> integration = {};
};

}  // namespace mdp::internal
