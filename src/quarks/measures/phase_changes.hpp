#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "chain/measure.hpp"
#include "mdp/result.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// How often a direct chain changes its baryon number, and goes between the vacuum and dense matter.
class PhaseChanges final : public Measure {
 public:
  /// With no more sites of space than these, a few baryons fill the lattice, and there is no room for two
  /// phases.
  static constexpr std::size_t kFewLines = 8;

  static bool is_dense(const PointResult& result);
  /// Chains with one start can agree with each other and still be wrong. The other phase may matter unless
  /// they have been there often, or μ is far from an estimate of the `onset` of matter, whose error is
  /// `doubt`.
  static std::optional<Diagnostic> diagnose(const PointResult& result, double onset, double doubt);
  /// For a run that may have missed baryons which last long.
  static Diagnostic charge_constant(std::vector<std::string> observables);
  /// The same for the holes in a full lattice.
  static Diagnostic lasting_holes();

  /// `density` gives the present one of the baryons. It is taken after every pass.
  PhaseChanges(std::function<double()> density, Measurements& record)
      : density_(std::move(density)),
        last_density_(density_()),
        crossings_(record.declare_move("phase_change")),
        charge_changes_(record.declare_move("charge_change")) {}

  void take(int sign) override;

  void archive(const Archive& archive) override {
    archive.value("was_dense", was_dense_);
    last_density_ = density_();
  }

 private:
  std::function<double()> density_;
  double last_density_;
  MoveCount& crossings_;
  MoveCount& charge_changes_;
  bool was_dense_ = false;
};

}  // namespace mdp::internal
