#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "mdp/result.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// How often a direct chain changes its baryon number, and goes between the vacuum and dense matter.
class PhaseChanges {
 public:
  /// With no more sites of space than these, a few baryons fill the lattice, and there is no room for two
  /// phases.
  static constexpr std::size_t kFewLines = 8;

  static bool is_dense(const PointResult& result);
  /// Chains with one start can agree with each other and still be wrong. The other phase may matter unless
  /// they have been there often, or μ is far from an estimate of the `onset` of matter, whose relative error
  /// is `doubt`.
  static std::optional<Diagnostic> diagnose(const PointResult& result, double onset, double doubt);
  /// For a run that may have missed baryons which last long.
  static Diagnostic charge_constant(std::vector<std::string> observables);
  /// The same for the holes in a full lattice.
  static Diagnostic lasting_holes();

  explicit PhaseChanges(Measurements& record)
      : crossings_(record.declare_move("phase_change")),
        charge_changes_(record.declare_move("charge_change")) {}

  /// After each pass.
  void note(double density, bool has_changed);
  void archive(const Archive& archive) { archive.value("was_dense", was_dense_); }

 private:
  MoveCount& crossings_;
  MoveCount& charge_changes_;
  bool was_dense_ = false;
};

}  // namespace mdp::internal
