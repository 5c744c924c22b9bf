#pragma once

#include <vector>

#include "mdp/parameters.hpp"
#include "models/qed/flux/flux_system.hpp"
#include "models/qed/flux/flux_weights.hpp"
#include "series/measurements.hpp"

namespace mdp::internal::qed {

/// The plaquette of several flavours where β is so small that the lattice seldom holds any flux.
///
/// It then comes from states with flux on one plaquette, and some of those differ from every state without
/// flux by more than one flavour's heatbath. So a second system runs at a β that gives about one such
/// plaquette, and is reweighted down to the true one, which may be 0.
class ReweightedPlaquette final : public Move {
 public:
  static bool is_needed(const Parameters& point);

  ReweightedPlaquette(const Torus& torus, const StaggeredPhases& phases, const Parameters& point,
                      const std::vector<double>& mus, Measurements& record);

  /// A whole pass of the second system.
  void attempt(Phase phase, Stream& stream, Tally& tally) override;
  void check() const { system_.check(); }
  void archive(const Archive& archive) override;

 private:
  FluxWeights true_weights_;
  Measurements unused_;
  FluxSystem system_;
  Pass pass_;
  Observable& plaquette_;
};

}  // namespace mdp::internal::qed
