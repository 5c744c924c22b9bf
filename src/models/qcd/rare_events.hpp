#pragma once

#include <cstdint>

#include "mdp/result.hpp"
#include "models/qcd/moves/effort.hpp"

// The rare states of colour flux that errors allow for, as estimates/rare_events.hpp describes.
namespace mdp::internal::qcd {

/// The quanta of the plaquette and the Polyakov loop. Some events are allowed for only as far as they are due
/// in a run of the present length, which it counts.
class RareFlux {
 public:
  RareFlux(const Parameters& point, System& system, const Effort& effort);

  void count_measured_pass() { ++measured_passes_; }

  /// `inserted` is what insertions have added in this pass, and `counts_all` whether it does without them.
  void allow_in_plaquette(Observable& plaquette, double inserted, bool counts_all) const;
  /// `inserted` is the value of this pass, which makes that many `insertions` on average.
  void allow_in_polyakov_loop(Observable& loop, double inserted, double insertions) const;

  void archive(const Archive& archive) { archive.value("measured_passes", measured_passes_); }

 private:
  [[nodiscard]] double of_surface_or_loop(bool counts_all) const;
  [[nodiscard]] double unseen_loop_in_hole(double insertions) const;

  System& system_;
  const Effort& effort_;
  bool has_action_;
  double gain_in_hole_;
  std::uint64_t measured_passes_ = 0;
};

// Checks for the flux that the errors do not allow for.
void check_refused_tensors(PointResult& result);
void check_wrapping_flux(PointResult& result);

}  // namespace mdp::internal::qcd
