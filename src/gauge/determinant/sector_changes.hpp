#pragma once

#include <optional>
#include <vector>

#include "gauge/hmc/hybrid_monte_carlo.hpp"
#include "mdp/result.hpp"
#include "series/measurements.hpp"

namespace mdp::internal {

/// Counts how often Hybrid Monte Carlo changes the topology, and the Polyakov loop's element of the centre.
class SectorChanges {
 public:
  SectorChanges(const Torus& torus, const Parameters& point, Measurements& record);

  /// After each measured trajectory.
  void watch(hmc::HybridMonteCarlo& sampler, Complex polyakov_loop, Stream& stream);
  void archive(const Archive& archive);

  // These warn of sectors that have weight, and that the run has hardly passed between.
  static std::vector<Diagnostic> diagnose_topology(const PointResult& result);
  static std::vector<Diagnostic> diagnose_centre(const PointResult& result);

 private:
  std::optional<std::vector<int>> topology(hmc::HybridMonteCarlo& sampler, Stream& stream) const;

  const Torus& torus_;
  Group group_;
  MoveCount* topology_changes_;  // null where there are no sectors to freeze in
  MoveCount* centre_changes_;
  // Empty before the first look:
  std::vector<int> topology_;
  std::vector<int> centre_;
};

}  // namespace mdp::internal
