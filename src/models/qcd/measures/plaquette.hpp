#pragma once

#include "chain/measure.hpp"
#include "models/qcd/measures/flux_control.hpp"
#include "models/qcd/measures/insertion.hpp"
#include "models/qcd/rare_events.hpp"

namespace mdp::internal::qcd {

/// The plaquette, as the mean of a_r′/a_r. Its term a_0/a_r grows as 1/β while such plaquettes become rare.
/// Where they are too few to count, an Insertion gives that term for those that are isolated.
class PlaquetteMeasure final : public Measure {
 public:
  PlaquetteMeasure(const Parameters& point, System& system, const RareFlux& rare, const FluxControl& control,
                   Stream& stream, Measurements& record);

  void take(int sign) override;

 private:
  /// The mean over all plaquettes, and the part of it that is from those along time.
  std::pair<double, double> counted();

  System& system_;
  const RareFlux& rare_;
  const FluxControl& control_;
  Stream& stream_;
  Insertion insertion_;
  bool counts_all_;
  Observable& plaquette_;
  Observable& temporal_;
  Observable* spatial_;          // null in two dimensions
  Observable* plain_plaquette_;  // null in a multicanonical chain
};

}  // namespace mdp::internal::qcd
