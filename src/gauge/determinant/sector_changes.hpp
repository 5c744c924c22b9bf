#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "chain/measure.hpp"
#include "chain/move_sector.hpp"
#include "gauge/hmc/hybrid_monte_carlo.hpp"
#include "mdp/result.hpp"

namespace mdp::internal {

/// Counts how often Hybrid Monte Carlo changes the topology, and the Polyakov loop's element of the centre.
class SectorChanges final : public Measure {
 public:
  SectorChanges(hmc::HybridMonteCarlo& sampler, const Torus& torus, std::function<Complex()> polyakov_loop,
                const Parameters& point, Stream& stream, Measurements& record);

  void take(int sign) override;
  void archive(const Archive& archive) override;

  static std::vector<MoveSector> sectors();

 private:
  std::optional<std::vector<int>> topology();

  hmc::HybridMonteCarlo& sampler_;
  const Torus& torus_;
  std::function<Complex()> polyakov_loop_;
  Group group_;
  Stream& stream_;
  MoveCount* topology_changes_;  // null where there are no sectors to freeze in
  MoveCount* centre_changes_;
  // Empty before the first look:
  std::vector<int> topology_;
  std::vector<int> centre_;
};

}  // namespace mdp::internal
