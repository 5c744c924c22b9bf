#pragma once

#include <array>
#include <vector>

#include "chain/move.hpp"
#include "core/stream.hpp"
#include "models/continuous_time/world_lines.hpp"
#include "quarks/multicanonical/sector_weights.hpp"

namespace mdp::internal::continuous_time {

/// A heatbath for a site that no hop touches. It holds a baryon, an antibaryon, or a lone spin with any
/// monomers, whose sum is known. That set of states does not depend on which one the site is in, so drawing
/// from it keeps detailed balance.
class StaticBaryons final : public Move {
 public:
  /// With `sectors`, it samples their weights too, and counts a visit after each site.
  StaticBaryons(WorldLines& lines, const Parameters& point, double mu, SectorWeights* sectors);

  /// Visits every site once.
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  int draw_baryon(int before, Stream& stream) const;
  void draw_lone_spin(Site site, Stream& stream);
  int draw_cycle(int length, Stream& stream);

  WorldLines& lines_;
  SectorWeights* sectors_;
  double flips_;                     // m/T: the mean number that one spin ½ would make around time
  std::array<double, 3> weights_{};  // of the baryon numbers −1, 0 and 1
  std::vector<double> cycle_weights_;
  std::vector<WorldLines::Flip> drawn_;
};

}  // namespace mdp::internal::continuous_time
