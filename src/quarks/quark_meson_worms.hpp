#pragma once

#include <cstdint>
#include <optional>

#include "quarks/baryons/baryon_loops.hpp"
#include "quarks/gauge_sector.hpp"
#include "quarks/measures/gamma_powers.hpp"
#include "quarks/mesons/meson_correlator.hpp"
#include "quarks/mesons/meson_worms.hpp"

namespace mdp::internal {

/// What an open mesonic worm asks of the loops around it.
struct LoopsAndFlux {
  [[nodiscard]] int measured_sign() const { return baryons.measured_sign(); }
  [[nodiscard]] Filing filing() const { return baryons.filing(); }
  std::int64_t update_near(Site& head, Stream& stream) {
    return gauge != nullptr ? gauge->update_near(head, stream, correlator)
                            : baryons.update_near(head, stream);
  }

  BaryonLoops& baryons;
  GaugeSector* gauge;                     ///< may be null
  MesonCorrelator* correlator = nullptr;  ///< while it is measured
};

/// The mesonic worms of U(N) and SU(N), with the correlator and the sums for reweighting if the point asks
/// for them.
class QuarkMesonWorms final : public MesonWorms<LoopsAndFlux> {
 public:
  /// A pass gives it that many turns.
  QuarkMesonWorms(const Parameters& point, LoopsAndFlux& loops, int turns, Measurements& record);

  void attempt(Phase phase, Stream& stream, Tally& tally) override;

 private:
  LoopsAndFlux& around_;
  const BaryonLoops& baryons_;
  std::optional<MesonCorrelator> correlator_;
  std::optional<GammaPowers> powers_;
};

}  // namespace mdp::internal
