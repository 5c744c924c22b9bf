#pragma once

#include <cstdint>

#include "chain/move_sector.hpp"
#include "estimates/estimate_rules.hpp"
#include "models/qcd/expected_flux.hpp"
#include "models/qcd/system.hpp"

// The rare states of colour flux that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::qcd {

/// The quanta of the plaquette and the Polyakov loop. Some events are allowed for only as far as they are due
/// in a run of the present length, which it counts.
class RareFlux {
 public:
  RareFlux(const Parameters& point, System& system);

  void count_measured_pass() { ++measured_passes_; }

  /// `inserted` is what insertions have added in this pass, and `counts_all` whether it does without them.
  void allow_in_plaquette(Observable& plaquette, double inserted, bool counts_all) const;
  /// `inserted` is the value of this pass, which makes that many `insertions` on average.
  void allow_in_polyakov_loop(Observable& loop, double unit, double inserted, double insertions);

  void archive(const Archive& archive);

 private:
  [[nodiscard]] double of_quark_loop(bool counts_all) const;
  [[nodiscard]] double unseen_loop_in_hole(double insertions) const;

  System& system_;
  bool has_action_;
  double gain_in_hole_;
  double usual_loop_ = 0;
  std::uint64_t measured_passes_ = 0;
  std::uint64_t passes_with_loop_ = 0;  // in which a Polyakov loop found room
};

/// A face adds about 1/β to the plaquette, so surfaces count only as far as they are due.
std::vector<DueEvent> whole_surfaces(const Parameters& point);

/// A Check for the flux that was cut off.
void check_refused_tensors(PointResult& result);

/// Those of the moves of whole surfaces.
std::vector<MoveSector> flux_sectors();

}  // namespace mdp::internal::qcd
