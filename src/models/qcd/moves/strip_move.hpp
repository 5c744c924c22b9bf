#pragma once

#include "chain/move.hpp"
#include "models/qcd/moves/surface_change.hpp"

namespace mdp::internal::qcd {

/// Moves a quark that runs straight around time to a neighbouring line, and spans the two lines with a strip
/// of flux. One of them is that of a random site, and either is as likely to be the source, which makes the
/// proposal symmetric. Plaquette moves get there only through longer lines, which heavy quarks hardly ever
/// form.
class StripMove final : public Move {
 public:
  explicit StripMove(System& system) : system_(system), change_(system) {}
  void attempt(Phase phase, Stream& stream, Tally& tally) override;

  /// From the line of that site. Returns whether it was accepted.
  bool update(Site site, Stream& stream);

 private:
  System& system_;
  SurfaceChange change_;
};

}  // namespace mdp::internal::qcd
