#pragma once

#include <optional>

#include "core/phase.hpp"
#include "models/qcd/measures/hexagon_flows.hpp"
#include "models/qcd/measures/plaquette_flows.hpp"
#include "models/qcd/moves/effort.hpp"

namespace mdp::internal::qcd {

/// Control variates for the sign and the plaquette of a direct chain.
///
/// Give a state that one move could reach its share w of the two states' absolute weight. A state's weight
/// times w is the same from either side, so for any function F the flow Σ w (F′ − F) has the mean 0. Added to
/// F, it replaces an object that is there by chance with the expected number of its like. No multiple of it
/// biases anything, so thermalization may learn one.
class FluxControl {
 public:
  FluxControl(System& system, const Effort& effort) : system_(system), effort_(effort), hexagons_(system) {}

  /// Before the estimators, with no move between.
  void look(Phase phase, Stream& stream);

  /// Times the sign, it stands for the sign, also beside the baryon number.
  [[nodiscard]] double sign_factor() const { return sign_factor_; }
  /// To be added to the plaquette, with or without the sign.
  [[nodiscard]] double plaquette() const { return plaquette_; }
  /// The part of that which is from plaquettes along time.
  [[nodiscard]] double temporal_part() const { return temporal_part_; }

  void archive(const Archive& archive);

 private:
  System& system_;
  const Effort& effort_;
  std::optional<PlaquetteFlows> plaquettes_;  // only a chain that looks needs its memory
  HexagonFlows hexagons_;
  double looks_ = 0;  // in thermalization
  double mean_flips_ = 0;
  double sign_factor_ = 1;
  double plaquette_ = 0;
  double temporal_part_ = 0;
};

}  // namespace mdp::internal::qcd
